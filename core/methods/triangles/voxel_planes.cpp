#include "core/methods/triangles/voxel_planes.h"

#include <Eigen/Eigenvalues>

#include "core/preprocess/voxels.h"

namespace loopscope::triangles {

Moments& Moments::operator+=(const Moments& other) {
    count += other.count;
    sum += other.sum;
    squares += other.squares;
    return *this;
}

Plane Plane::through(const Moments& moments) {
    const Eigen::Vector3d mean = moments.sum / moments.count;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(moments.squares / moments.count - mean * mean.transpose());
    const Eigen::Vector3f normal = solver.eigenvectors().col(0).cast<float>();
    return {mean.cast<float>(), normal.z() < 0 ? -normal : normal,
            static_cast<float>(solver.eigenvalues()[0])};
}

VoxelPlanes::VoxelPlanes(std::span<const Point> points, const VoxelOptions& options)
    : voxel_of_point(number_cells(points, options.voxel_m, options.voxel_m)) {
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double x = points[i].x;
        const double y = points[i].y;
        const double z = points[i].z;
        if (voxel_of_point[i] == voxels.size())
            voxels.push_back({(Eigen::Array3d(x, y, z) / options.voxel_m).floor().cast<int>()});
        // The solver reads only the lower triangle.
        Moments& moments = voxels[voxel_of_point[i]].moments;
        moments.count += 1;
        moments.sum += Eigen::Vector3d(x, y, z);
        moments.squares.col(0) += Eigen::Vector3d(x * x, x * y, x * z);
        moments.squares.col(1).tail<2>() += Eigen::Vector2d(y * y, y * z);
        moments.squares(2, 2) += z * z;
    }
    for (Voxel& voxel : voxels) {
        if (voxel.moments.count <= options.fewest_points) continue;
        if (const Plane plane = Plane::through(voxel.moments);
            plane.variance_m2 < options.flatness_m2)
            voxel.plane = plane;
    }
}

}  // namespace loopscope::triangles
