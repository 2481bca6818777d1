#include "core/geometry/scan_kind.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace loopscope {

bool is_flat(std::span<const Point> points) {
    constexpr std::size_t kFitted = 32;
    constexpr double kThicknessM = 0.02;
    constexpr double kMaxSlope = 0.1;
    constexpr double kMaxDepthM = 0.1;
    if (points.empty()) return false;
    // The plane is z = a·x + b·y + c. The ridge keeps it level where the points form one line.
    Eigen::Matrix3d normal_matrix = Eigen::Vector3d(1e-2, 1e-2, 0).asDiagonal();
    Eigen::Vector3d sums = Eigen::Vector3d::Zero();
    for (std::size_t i = 0; i < kFitted; ++i) {
        const Point& point = points[i * points.size() / kFitted];
        const Eigen::Vector3d row(point.x, point.y, 1);
        normal_matrix += row * row.transpose();
        sums += row * point.z;
    }
    const Eigen::Vector3d plane = normal_matrix.ldlt().solve(sums);
    return plane.head<2>().norm() <= kMaxSlope && plane.z() >= -kMaxDepthM &&
           std::ranges::all_of(points, [&](const Point& point) {
               return std::abs(plane.dot(Eigen::Vector3d(point.x, point.y, 1)) - point.z) <=
                      kThicknessM;
           });
}

}  // namespace loopscope
