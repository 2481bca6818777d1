#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "core/geometry/graph_edge.h"

namespace loopscope {

/// What a reader takes the rotation's weights to be for. g2o's error is a quaternion's vector part;
/// GTSAM and Ceres's example weigh the whole angle.
enum class RotationError { half_angle, whole_angle };

/// The EDGE_SE3:QUAT and EDGE_SE2 lines. Their information, which some writers leave out, is
/// ignored.
std::vector<GraphEdge> read_g2o_edges(const std::filesystem::path& file);

/// The VERTEX_SE3:QUAT and VERTEX_SE2 lines, by their ids.
std::map<int, Pose> read_g2o_vertices(const std::filesystem::path& file);

std::string to_g2o(const std::vector<Pose>& vertices, const std::vector<GraphEdge>& edges,
                   RotationError rotation_error = RotationError::half_angle);

}  // namespace loopscope
