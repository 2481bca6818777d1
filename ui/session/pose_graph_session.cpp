#include "ui/session/pose_graph_session.h"

namespace loopscope::ui {
namespace {

/// All that an optimisation takes from the session.
struct GraphInput {
    std::shared_ptr<Study> study;
    ResolvedConfig config;
    std::vector<LoopEdge> edges;
    std::vector<GraphEdge> edges_in_use;
    std::optional<Drift> drift;
    std::shared_ptr<const EstimatedReference> estimate;
};

PoseGraphSession::Outcome solve_graph(const GraphInput& input, Job& job) {
    Study& study = *input.study;
    const JointOdometry& odometry = study.joint_odometry();
    PoseGraphSession::Outcome outcome{
        .loops = GraphLoops(input.edges_in_use, study, input.config, job),
        .edges = input.edges,
        .first_query = odometry.first_query};
    const std::vector<Pose> reference = joint_reference(study);
    bool is_weighted = false;
    if (!has_only_reference(study)) {
        outcome.correction =
            correct_odometry(study, outcome.loops, input.config.values, job, input.drift);
        outcome.trajectories = {{"Corrected", aligned_to(outcome.correction.poses, reference)},
                                {"Odometry", aligned_to(outcome.correction.odometry, reference)}};
        is_weighted = weighs_loops(input.edges_in_use, input.config.values[kRobustLoss]);
    }
    if (!reference.empty()) outcome.trajectories.push_back({"Reference", reference});
    if (input.estimate)
        outcome.trajectories.push_back({"Estimated reference", input.estimate->joint_poses()});
    for (const LoopEdge& loop : input.edges)
        outcome.fits[loop.pair()] =
            fit_of(odometry.renumbered(loop.edge), outcome.trajectories.front().poses, is_weighted);
    return outcome;
}

}  // namespace

PoseGraphSession::PoseGraphSession(Inspector& inspector)
    : inspector_(inspector), session_(inspector.session()) {
    connect(&session_, &Session::opened, this, [this] {
        entries_.clear();
        cloud_ = nullptr;
        outcome_ = nullptr;
        runner_.cancel();
        merging_.cancel();
    });
    connect(&session_, &Session::result_changed, this, &PoseGraphSession::list_entries);
    connect(&session_, &Session::config_changed, this, &PoseGraphSession::list_entries);
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        outcome_ = nullptr;
        notice_ = message;
    });
    connect(&merging_, &JobRunner::failed, &session_, &Session::failed);
    for (const JobRunner* runner : {&runner_, &merging_})
        connect(runner, &JobRunner::changed, this, &PoseGraphSession::changed);
}

void PoseGraphSession::set_watched(bool watched) {
    watched_ = watched;
    if (!watched) runner_.cancel();
    list_entries();
}

std::vector<GraphEdge> PoseGraphSession::edges_in_use() const {
    std::vector<GraphEdge> edges;
    for (const LoopEdge& entry : entries_) {
        if (entry.is_on) edges.push_back(entry.edge);
    }
    return edges;
}

void PoseGraphSession::switch_loops(const std::vector<ScanPair>& pairs, bool on) {
    UserConfig user_config = session_.user_config();
    for (const ScanPair& pair : pairs) user_config.graph_edits.switches[pair] = on;
    session_.edit(user_config, on ? "switching on of loops" : "switching off of loops");
}

void PoseGraphSession::remove_added_loops(const std::vector<ScanPair>& pairs) {
    UserConfig user_config = session_.user_config();
    for (const ScanPair& pair : pairs) {
        if (user_config.graph_edits.added.contains(pair)) user_config.label(pair, std::nullopt);
    }
    session_.edit(user_config, "removal of loops");
}

void PoseGraphSession::list_entries() {
    if (!watched_ || !session_.study()) return;
    entries_.clear();
    if (const Result* result = session_.result())
        entries_ = loop_edges(*session_.study(), *result, session_.threshold(),
                              session_.user_config().graph_edits);
    emit entries_changed();
    start();
}

void PoseGraphSession::start() {
    if (!outcome_) notice_ = "The map is drawn once the loops and their poses are known.";
    const Result* result = session_.result();
    if (result == nullptr || result->poses_pending) {
        emit changed();
        return;
    }
    const GraphInput input{session_.study(), *session_.config(),
                           entries_,         edges_in_use(),
                           result->drift,    result->is_estimated() ? result->estimate : nullptr};
    runner_.run(
        [input](Job& job) { return std::make_shared<const Outcome>(solve_graph(input, job)); },
        [this](std::shared_ptr<const Outcome> outcome) {
            outcome_ = std::move(outcome);
            notice_.clear();
            start_merging();
        });
}

void PoseGraphSession::start_merging() {
    if (cloud_ || merging_.is_busy()) return;
    merging_.run(
        [study = session_.study(), settings = session_.config()->values](Job& job) {
            return std::make_shared<const MergedCloud>(study->drives(), settings,
                                                       study->profile().reach_m, job);
        },
        [this](std::shared_ptr<const MergedCloud> cloud) { cloud_ = std::move(cloud); });
}

}  // namespace loopscope::ui
