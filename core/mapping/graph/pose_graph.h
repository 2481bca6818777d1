#pragma once

#include "core/base/job.h"
#include "core/evaluation/loop.h"
#include "core/geometry/graph_edge.h"
#include "core/mapping/consistency/loop_edges.h"
#include "core/mapping/odometry/scan_odometry.h"

namespace loopscope {

/// An edge between each two neighbouring poses, trusted less the further apart they are, and still
/// less at an uncertain step. A lost step has no edge.
std::vector<GraphEdge> odometry_edges(OdometryView odometry, const HeadingErrors& heading = {});

struct GraphSolution {
    std::vector<Pose> poses;
    /// A sentence that says why the poses may not be the optimum. It is empty if they are.
    std::string problem;

    friend auto members_of(GraphSolution& one) { return std::tie(one.poses, one.problem); }
};

/// Where a GNSS receiver puts one of the poses.
struct PositionPrior {
    int vertex = 0;
    Eigen::Vector3d place;
    double deviation_m = 1;  // This is of x and of y.
};

struct GraphOptions {
    bool is_robust = true;  // Unconfirmed loops that contradict the others are down-weighted.
    /// Given the drift that the back end found, the odometry is trusted accordingly, and a steady
    /// drift of its heading is solved for.
    std::optional<Drift> drift;
    HeadingErrors heading;
    int max_iterations = 60;
    std::vector<PositionPrior> priors;
};

/// Finds the poses that best fit the odometry and the loops. The first pose stays where it is,
/// unless there are priors: the poses are then in their frame.
GraphSolution optimise_graph(OdometryView odometry, std::vector<GraphEdge> loops,
                             const GraphOptions& options, Job& job);

/// How far a loop is from what a trajectory says of its two scans.
struct EdgeFit {
    PoseError residual;
    double weight = 1;  // The robust loss gives it this share of its full weight.
};

/// The loop need not be in the graph. `is_weighted` is what weighs_loops() says of that graph.
EdgeFit fit_of(const GraphEdge& loop, const std::vector<Pose>& poses, bool is_weighted);

/// The robust loss is used only if some loop is unconfirmed.
bool weighs_loops(const std::vector<GraphEdge>& loops, bool robust);

}  // namespace loopscope
