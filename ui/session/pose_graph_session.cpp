#include "ui/session/pose_graph_session.h"

namespace loopscope::ui {

PoseGraphSession::PoseGraphSession(Inspector& inspector)
    : inspector_(inspector), session_(inspector.session()) {
    connect(&session_, &Session::opened, this, [this] {
        runner_.cancel();
        forced_.clear();
        switched_.clear();
        cloud_ = nullptr;
        outcome_ = nullptr;
    });
    connect(&session_, &Session::result_changed, this, &PoseGraphSession::list_entries);
    connect(&session_, &Session::config_changed, this, &PoseGraphSession::list_entries);
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        outcome_ = nullptr;
        notice_ = message;
    });
    connect(&runner_, &JobRunner::changed, this, &PoseGraphSession::changed);
}

void PoseGraphSession::set_watched(bool watched) {
    watched_ = watched;
    if (!watched) runner_.cancel();
    list_entries();
}

std::vector<GraphEdge> PoseGraphSession::edges_in_use() const {
    std::vector<GraphEdge> edges;
    for (const Entry& entry : entries_) {
        if (entry.is_on) edges.push_back(entry.edge);
    }
    return edges;
}

void PoseGraphSession::set_on(int index, bool on) {
    Entry& entry = entries_.at(index);
    entry.is_on = on;
    switched_[{entry.edge.to, entry.edge.from}] = on;
    start();
}

void PoseGraphSession::force_selected_pair() {
    const auto& pair = inspector_.pair();
    if (!pair) return;
    const int query = pair->query.number;
    const int match = pair->match.number;
    switched_.erase({query, match});
    std::erase_if(forced_,
                  [&](const GraphEdge& edge) { return edge.to == query && edge.from == match; });
    forced_.push_back(
        loop_edge(query, match, pair->estimate.value_or(PoseEstimate{Pose::Identity()}), false));
    forced_.back().is_forced = true;
    list_entries();
}

void PoseGraphSession::list_entries() {
    if (!watched_ || !session_.study()) return;
    entries_.clear();
    const auto add_entry = [&](const GraphEdge& edge, bool is_on) {
        const auto tick = switched_.find({edge.to, edge.from});
        entries_.push_back({edge, tick != switched_.end() ? tick->second : is_on});
    };
    for (const GraphEdge& edge : forced_) add_entry(edge, true);
    if (const Result* result = session_.result()) {
        for (const LoopEdge& loop : loop_edges(*session_.study(), *result, session_.threshold())) {
            const GraphEdge& edge = loop.edge;
            if (std::ranges::any_of(forced_, [&](const GraphEdge& forced) {
                    return forced.to == edge.to && forced.from == edge.from;
                }))
                continue;
            add_entry(edge, loop.consistency == Consistency::confirmed);
        }
    }
    emit entries_changed();
    start();
}

void PoseGraphSession::start() {
    if (!outcome_) notice_ = "The map is corrected once the loops and their poses are known.";
    if (session_.result() == nullptr || session_.result()->poses_pending) {
        emit changed();
        return;
    }
    runner_.run(
        [study = session_.study(), config = *session_.config(), edges = edges_in_use(),
         cloud = cloud_, drift = session_.result()->drift](Job& job) {
            auto outcome =
                std::make_shared<Outcome>(Outcome{GraphLoops(edges, *study, config, job)});
            outcome->correction =
                correct_odometry(*study, outcome->loops, config.values, job, drift);
            const Correction& correction = outcome->correction;
            outcome->before = aligned_to(correction.odometry, correction.reference);
            outcome->after = aligned_to(correction.poses, correction.reference);
            const auto merged =
                cloud ? cloud
                      : std::make_shared<const MergedCloud>(study->drives(), config.values,
                                                            study->profile().reach_m, job);
            outcome->clouds = merged->images({&outcome->before, &outcome->after});
            return std::pair(outcome, merged);
        },
        [this](const auto& made) {
            std::tie(outcome_, cloud_) = made;
            notice_.clear();
        });
}

}  // namespace loopscope::ui
