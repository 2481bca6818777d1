#include "core/mapping/consistency/loop_edges.h"

namespace loopscope {

constexpr double kFlatLoopM = 0.05;  // This is the deviation of a loop between two flat scans.

GraphEdge loop_edge(int query, int match, const PoseEstimate& pose, bool is_refined) {
    GraphEdge edge{match, query, pose.T_match_query};
    const double across_m = pose.has_translation ? 0.2 : 5;
    const double tilt_rad = to_radians(is_refined ? 1 : 10);
    edge.deviations << across_m, across_m, is_refined ? 0.2 : 1, tilt_rad, tilt_rad,
        to_radians(pose.has_translation ? 0.5 : 4);
    return edge;
}

GraphEdge confirmed_edge(int query, int match, const Pose& T_match_query, ScanKind kind) {
    GraphEdge edge = loop_edge(query, match, {T_match_query}, !is_planar(kind));
    if (kind == ScanKind::flat) edge.deviations.head<2>().setConstant(kFlatLoopM);
    edge.is_confirmed = true;
    return edge;
}

std::vector<GraphEdge> confirmed_loops(const BackEnd& back_end) {
    std::set<std::pair<int, int>> listed;
    std::vector<GraphEdge> edges;
    for (std::size_t index = 0; index < back_end.candidates(); ++index) {
        const LoopCandidate& loop = back_end.candidate(index);
        if (back_end.is_confirmed(index) && listed.insert({loop.query, loop.match}).second)
            edges.push_back(confirmed_edge(loop.query, loop.match, loop.T_match_query(),
                                           back_end.options().kind));
    }
    return edges;
}

}  // namespace loopscope
