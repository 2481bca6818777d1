#include "core/study/correction.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/io/reading.h"
#include "core/mapping/frame_fit.h"

namespace loopscope {

namespace {

/// The loops that no query found. An added loop is the user's word, so no robust loss may drop it.
std::vector<LoopEdge> edges_by_hand(const Study& study, const Result& result,
                                    const GraphEdits& edits) {
    const bool has_images = study.drive().has_images();
    std::vector<LoopEdge> edges;
    for (const auto& [pair, loop] : edits.added) {
        if (pair.first >= std::ssize(study.drive().scans) ||
            pair.second >= std::ssize(study.database_drive().scans))
            continue;
        edges.push_back({confirmed_edge(pair.first, pair.second, loop.T_match_query, has_images)});
        edges.back().edge.is_forced = true;
    }
    for (const auto& [pair, pose] : result.labelled_poses) {
        if (!edits.added.contains(pair))
            edges.push_back({confirmed_edge(pair.first, pair.second, pose, has_images)});
    }
    return edges;
}

}  // namespace

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold,
                                 const GraphEdits& edits) {
    std::vector<LoopEdge> edges = edges_by_hand(study, result, edits);
    for (const Loop& loop : result.loops) {
        if (loop.is_labelled ? !loop.is_true : !loop.can_be_accepted() || loop.distance > threshold)
            continue;
        if (edits.added.contains({loop.query, loop.match})) continue;
        const bool is_doubted = !result.has_reference && !result.estimate && !loop.is_true;
        LoopEdge edge{.consistency = loop.consistency ? loop.consistency->outcome
                                     : is_doubted     ? Consistency::ambiguous
                                                      : Consistency::confirmed};
        if (loop.is_confirmed() && loop.consistency && loop.consistency->T_match_query) {
            edge.edge = confirmed_edge(loop.query, loop.match, *loop.consistency->T_match_query,
                                       study.drive().has_images());
        } else if (loop.pose) {
            edge.edge = loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value());
        } else {
            continue;
        }
        edges.push_back(edge);
    }
    for (LoopEdge& edge : edges) {
        const auto switched = edits.switches.find(edge.pair());
        edge.is_on = switched != edits.switches.end() ? switched->second
                                                      : edge.consistency == Consistency::confirmed;
    }
    return edges;
}

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold) {
    return loop_edges(study, result, threshold, result.config.user_config.graph_edits);
}

std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result, double threshold) {
    std::vector<GraphEdge> edges;
    for (const LoopEdge& loop : loop_edges(study, result, threshold)) {
        if (loop.is_on) edges.push_back(loop.edge);
    }
    return edges;
}

bool has_only_reference(const Study& study) {
    return !study.has_map() && study.drive().odometry.empty() && !study.drive().poses.empty();
}

void require_odometry(const Study& study) {
    for (const Drive* drive : study.drives()) {
        if (study.has_map() ? drive->has_trajectory() : !drive->odometry.empty()) continue;
        throw InputError(drive->name,
                         drive->is_unordered
                             ? "the scans are not a sequence, so there is no odometry to correct."
                             : fmt::format("there is no odometry to correct. Name one with "
                                           "--odometry, or set {}=always.",
                                           kScanOdometry.name));
    }
}

GraphLoops::GraphLoops(std::vector<GraphEdge> loops, Study& study, const ResolvedConfig& config,
                       Job& job)
    : found(std::move(loops)),
      own(to_edges(study.own_loops(config, job), study.drive().has_images())) {}

std::vector<GraphEdge> joint_loops(const Study& study, const GraphLoops& loops) {
    require_odometry(study);
    if (study.has_map() && loops.found.empty())
        throw InputError(
            study.drive().name,
            fmt::format(
                "no confirmed loop joins it to {}, so the two cannot be put into one frame. The "
                "drives may share no place. If you know one, label a pair there as true.",
                study.database_drive().name));
    std::vector<GraphEdge> edges = loops.own;
    for (const GraphEdge& edge : loops.found)
        edges.push_back(study.joint_odometry().renumbered(edge));
    return edges;
}

std::vector<Pose> joint_reference(const Study& study) {
    std::vector<Pose> poses;
    for (const Drive* drive : study.drives()) {
        if (drive->poses.empty()) return {};
        poses.insert(poses.end(), drive->poses.begin(), drive->poses.end());
    }
    return poses;
}

Correction correct_odometry(const Study& study, const GraphLoops& loops,
                            const ParameterValues& settings, const Job& job,
                            const std::optional<Drift>& drift) {
    const std::vector<GraphEdge> edges = joint_loops(study, loops);
    const OdometryView odometry = study.joint_odometry().view();
    Correction correction{
        .poses = optimise_graph(odometry, edges, settings[kRobustLoss], job, drift),
        .odometry = place_segments(odometry, edges)};
    correction.reference = joint_reference(study);
    if (correction.reference.empty()) return correction;
    correction.error_before_m = trajectory_error_m(correction.odometry, correction.reference);
    correction.error_after_m = trajectory_error_m(correction.poses, correction.reference);
    return correction;
}

}  // namespace loopscope
