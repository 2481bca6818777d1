#pragma once

#include <span>

#include "core/geometry/cloud.h"

namespace loopscope::triangles {

inline Eigen::Vector3f place_of(const Point& point) {
    return {point.x, point.y, point.z};
}

/// The mean and the scatter of some points.
struct Moments {
    double count = 0;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();

    Moments& operator+=(const Moments& other);
};

struct Plane {
    Eigen::Vector3f centre;
    Eigen::Vector3f normal;
    float variance_m2 = 0;  // This is across the plane.

    /// The plane that fits the points best, with its normal upwards.
    static Plane through(const Moments& moments);

    float height_of(const Eigen::Vector3f& place) const { return normal.dot(place - centre); }
};

/// The two unit normals differ by less than this, with either sign.
inline bool are_parallel(const Eigen::Vector3f& a, const Eigen::Vector3f& b, float tolerance) {
    return 2 - 2 * std::abs(a.dot(b)) < tolerance * tolerance;
}

struct Voxel {
    Eigen::Vector3i index;
    Moments moments;
    std::optional<Plane> plane;
};

struct VoxelOptions {
    double voxel_m = 2;
    int fewest_points = 10;  // A planar voxel has more than this.
    double flatness_m2 = 0.01;
};

struct VoxelPlanes {
    VoxelPlanes(std::span<const Point> points, const VoxelOptions& options);

    std::vector<Voxel> voxels;
    std::vector<std::uint32_t> voxel_of_point;
};

}  // namespace loopscope::triangles
