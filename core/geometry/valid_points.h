#pragma once

#include <filesystem>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Drops missing returns, which sensors store as NaN or at the origin of their frame.
void drop_invalid(Cloud& cloud, const Eigen::Vector3f& origin);

/// Whether keep_valid_points keeps the point.
bool is_valid_point(const Point& point);

/// Drops the points that are not finite, all zero or over 100 km away. Returns how many were too
/// far away.
std::size_t keep_valid_points(Cloud& cloud);

/// Throws InputError if a file claims more points than a scan may have.
void check_point_count(std::size_t count, const std::filesystem::path& file);

}  // namespace loopscope
