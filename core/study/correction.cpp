#include "core/study/correction.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/io/reading.h"
#include "core/mapping/frame_fit.h"

namespace loopscope {

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold) {
    std::vector<LoopEdge> edges;
    for (const Loop& loop : result.loops) {
        if (loop.is_labelled ? !loop.is_true : !loop.can_be_accepted() || loop.distance > threshold)
            continue;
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
    return edges;
}

std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result, double threshold) {
    std::vector<GraphEdge> edges;
    for (const LoopEdge& loop : loop_edges(study, result, threshold)) {
        if (loop.consistency == Consistency::confirmed) edges.push_back(loop.edge);
    }
    return edges;
}

void require_odometry(const Study& study) {
    for (const Drive* drive : study.drives()) {
        if (study.has_map() ? drive->has_trajectory() : !drive->odometry.empty()) continue;
        throw InputError(drive->name,
                         drive->is_unordered
                             ? "the scans are not a sequence, so there is no odometry to correct."
                             : fmt::format("there is no odometry to correct. Put a KITTI or TUM "
                                           "odometry.txt beside the scans, or set {} to always.",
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

Correction correct_odometry(const Study& study, const GraphLoops& loops,
                            const ParameterValues& settings, const Job& job,
                            const std::optional<Drift>& drift) {
    const std::vector<GraphEdge> edges = joint_loops(study, loops);
    const OdometryView odometry = study.joint_odometry().view();
    Correction correction{
        .poses = optimise_graph(odometry, edges, settings[kRobustLoss], job, drift),
        .odometry = place_segments(odometry, edges)};
    if (study.drive().poses.empty() || study.database_drive().poses.empty()) return correction;
    for (const Drive* drive : study.drives())
        correction.reference.insert(correction.reference.end(), drive->poses.begin(),
                                    drive->poses.end());
    correction.error_before_m = trajectory_error_m(correction.odometry, correction.reference);
    correction.error_after_m = trajectory_error_m(correction.poses, correction.reference);
    return correction;
}

}  // namespace loopscope
