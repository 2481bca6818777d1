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
    // Neighbouring points mostly share a voxel, and a run of them is summed in registers.
    for (std::size_t i = 0; i < points.size();) {
        const std::uint32_t number = voxel_of_point[i];
        if (number == voxels.size())
            voxels.push_back({(place_of(points[i]).cast<double>().array() / options.voxel_m)
                                  .floor()
                                  .cast<int>()});
        const std::size_t first = i;
        Eigen::Array2d sums_xy(0, 0), squares_xy(0, 0), with_z(0, 0), xy_zz(0, 0);
        double sum_z = 0;
        for (; i < points.size() && voxel_of_point[i] == number; ++i) {
            const Eigen::Array2d xy(points[i].x, points[i].y);
            const double z = points[i].z;
            sums_xy += xy;
            sum_z += z;
            squares_xy += xy * xy;
            with_z += xy * z;
            xy_zz += Eigen::Array2d(xy.x() * xy.y(), z * z);
        }
        // The solver reads only the lower triangle.
        Moments& moments = voxels[number].moments;
        moments.count += static_cast<double>(i - first);
        moments.sum += Eigen::Vector3d(sums_xy.x(), sums_xy.y(), sum_z);
        moments.squares.col(0) += Eigen::Vector3d(squares_xy.x(), xy_zz[0], with_z.x());
        moments.squares.col(1).tail<2>() += Eigen::Vector2d(squares_xy.y(), with_z.y());
        moments.squares(2, 2) += xy_zz[1];
    }
    for (Voxel& voxel : voxels) {
        if (voxel.moments.count <= options.fewest_points) continue;
        if (const Plane plane = Plane::through(voxel.moments);
            plane.variance_m2 < options.flatness_m2)
            voxel.plane = plane;
    }
}

}  // namespace loopscope::triangles
