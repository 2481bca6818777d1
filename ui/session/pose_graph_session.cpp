#include "ui/session/pose_graph_session.h"

#include "core/evaluation/trajectory_error.h"
#include "ui/style/contender_style.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

/// All that an optimisation takes from the session.
struct GraphInput {
    std::shared_ptr<Study> study;
    ResolvedConfig config;
    std::vector<LoopEdge> edges;
    std::map<ScanPair, LoopConflict> conflicts;
    std::optional<Drift> drift;
    std::shared_ptr<const EstimatedReference> estimate;
};

PoseGraphSession::Outcome solve_graph(const GraphInput& input, Job& job) {
    const Study& study = *input.study;
    const LoopStages& stages = study.loop_stages();
    const GraphLoops loops(study, input.edges);
    PoseGraphSession::Outcome outcome{.loops = loops,
                                      .edges = input.edges,
                                      .numbers = stages.numbers(),
                                      .links = stages.links(loops.joint(study)),
                                      .pass_m = stages.finder_for(input.config).values[kExclude]};
    const std::vector<Pose> reference = joint_reference(study);
    bool is_weighted = false;
    if (!has_only_reference(study)) {
        outcome.correction =
            correct_odometry(study, outcome.loops, input.config.values, job, input.drift);
        const Correction& correction = outcome.correction;
        const std::vector<Pose> target =
            correction.cloud_poses > 0 ? std::vector<Pose>() : correction.reference;
        outcome.trajectories = {{"Corrected", aligned_to(correction.poses, target)},
                                {"Odometry", aligned_to(correction.odometry, target)}};
        is_weighted = weighs_loops(outcome.loops.found, input.config.values[kRobustLoss]);
    }
    if (!reference.empty()) outcome.trajectories.push_back({"Reference", reference});
    if (input.estimate)
        outcome.trajectories.push_back({"Estimated reference", input.estimate->joint_poses()});
    for (const LoopEdge& loop : input.edges)
        outcome.fits[loop.id()] = fit_of(outcome.numbers.renumbered(loop.edge, loop.span),
                                         outcome.trajectories.front().poses, is_weighted);
    // The graph bends until such a loop fits, so its residual is taken against the graph without
    // it.
    for (const auto& [pair, conflict] : input.conflicts)
        outcome.fits[{pair}].residual = conflict.error;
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
        measuring_.cancel();
        quality_ = nullptr;
        last_measured_.reset();
    });
    connect(&session_, &Session::result_changed, this, &PoseGraphSession::list_entries);
    connect(&session_, &Session::config_changed, this, &PoseGraphSession::list_entries);
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        outcome_ = nullptr;
        quality_ = nullptr;
        notice_ = message;
    });
    connect(&merging_, &JobRunner::failed, &session_, &Session::failed);
    connect(&measuring_, &JobRunner::failed, &session_, &Session::failed);
    for (const JobRunner* runner : {&runner_, &merging_, &measuring_})
        connect(runner, &JobRunner::changed, this, &PoseGraphSession::changed);
}

void PoseGraphSession::set_watched(bool watched) {
    watched_ = watched;
    if (!watched) runner_.cancel();
    list_entries();
}

void PoseGraphSession::switch_loops(const std::vector<LoopId>& loops, bool on) {
    UserConfig user_config = session_.user_config();
    for (const LoopId& loop : loops) user_config.graph_edits.switches[loop] = on;
    session_.edit(user_config, on ? "switching on of loops" : "switching off of loops");
}

void PoseGraphSession::remove_added_loops(const std::vector<LoopId>& loops) {
    UserConfig user_config = session_.user_config();
    for (const auto& [pair, span] : loops) {
        if (span == LoopSpan::to_database && user_config.graph_edits.added.contains(pair))
            user_config.label(pair, std::nullopt);
        if (user_config.graph_edits.added_within.erase({pair, span}) > 0)
            user_config.graph_edits.labels_within.erase({pair, span});
    }
    session_.edit(user_config, "removal of loops");
}

void PoseGraphSession::list_entries() {
    if (!watched_ || !session_.study()) return;
    const Result* result = session_.result();
    // An early result lacks the confirmed loops, and the list would lose its place without them.
    if (result != nullptr && result->check_pending && !entries_.empty()) return start();
    entries_.clear();
    if (result != nullptr)
        entries_ = loop_edges(*session_.study(), *result, session_.threshold(), *session_.config());
    emit entries_changed();
    start();
}

void PoseGraphSession::start() {
    if (!outcome_) notice_ = "The map is drawn once the loops and their poses are known.";
    const Result* result = session_.result();
    if (result == nullptr || result->poses_pending || result->check_pending) {
        emit changed();
        return;
    }
    measuring_.cancel();
    const GraphInput input{session_.study(), *session_.config(),
                           entries_,         result->conflicts,
                           result->drift,    result->is_estimated() ? result->estimate : nullptr};
    runner_.run(
        [input](Job& job) { return std::make_shared<const Outcome>(solve_graph(input, job)); },
        [this](std::shared_ptr<const Outcome> outcome) {
            outcome_ = std::move(outcome);
            notice_.clear();
            if (const std::string& problem = outcome_->correction.problem; !problem.empty())
                emit session_.failed(qt(problem));
            start_merging();
            start_measuring();
        });
}

void PoseGraphSession::start_merging() {
    if (cloud_ || merging_.is_busy()) return;
    merging_.run(
        [study = session_.study(), settings = session_.config()->values](Job& job) {
            return std::make_shared<const MergedCloud>(merged_cloud_of(*study, settings, job));
        },
        [this](std::shared_ptr<const MergedCloud> cloud) {
            cloud_ = std::move(cloud);
            start_measuring();
        });
}

void PoseGraphSession::start_measuring() {
    quality_ = nullptr;
    if (!outcome_ || !cloud_ || session_.result_is_stale()) return;
    measuring_.run(
        [study = session_.study(), config = *session_.config(), outcome = outcome_,
         cloud = cloud_](Job& job) {
            return std::make_shared<const MapQuality>(
                measure_map(*study, config, outcome->edges, outcome->correction, *cloud, job));
        },
        [this, measured = session_.user_config()](std::shared_ptr<const MapQuality> quality) {
            quality_ = std::move(quality);
            warn_if_worse(measured);
        });
}

void PoseGraphSession::warn_if_worse(const UserConfig& measured) {
    const auto earlier = std::exchange(last_measured_, std::pair(measured, quality_->after));
    if (!earlier || measured.has_edits_of(earlier->first)) return;
    if (const std::string worse = quality_->after.worse_than(earlier->second); !worse.empty())
        emit session_.failed(
            qformat("That edit made the map worse: {}. Edit → Undo takes it back.", worse));
}

std::vector<PoseGraphSession::SessionStyle> PoseGraphSession::styles() const {
    std::vector<SessionStyle> styles;
    const std::vector<const Drive*> drives =
        session_.study() ? session_.study()->drives() : std::vector<const Drive*>();
    for (int i = 0; i < std::ssize(drives); ++i) {
        // The queries keep their colour, which is the second.
        const int place = i + 1 == std::ssize(drives) ? 1 : i == 0 ? 0 : i + 1;
        const auto chosen = styles_.find(drives[i]->name);
        SessionStyle& style =
            styles.emplace_back(chosen != styles_.end() ? chosen->second : SessionStyle());
        if (!style.colour.isValid()) style.colour = contender_pen(place).color();
    }
    return styles;
}

void PoseGraphSession::set_style(int session, const SessionStyle& style) {
    SessionStyle& kept = styles_[session_.study()->drives().at(session)->name];
    if (style.colour != styles()[session].colour) kept.colour = style.colour;
    kept.is_hidden = style.is_hidden;
    emit changed();
}

}  // namespace loopscope::ui
