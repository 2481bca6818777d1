#pragma once

#include "core/base/job.h"
#include "core/geometry/graph_edge.h"

namespace loopscope {

/// An edge between each two neighbouring poses, trusted less the further apart they are.
std::vector<GraphEdge> odometry_edges(const std::vector<Pose>& odometry);

/// The poses that best fit the odometry and the loops, by Ceres; the first stays where it is. With
/// `robust`, loops that disagree with the rest lose their say.
std::vector<Pose> optimise_graph(const std::vector<Pose>& odometry,
                                 const std::vector<GraphEdge>& loops, bool robust, const Job& job);

/// The rigid motion that lays the positions of `poses` best onto those of `reference`.
Pose best_alignment(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// The root mean square of the position errors after that alignment.
double trajectory_error_m(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// The poses after that alignment; unchanged if there is no reference.
std::vector<Pose> aligned_to(std::vector<Pose> poses, const std::vector<Pose>& reference);

}  // namespace loopscope
