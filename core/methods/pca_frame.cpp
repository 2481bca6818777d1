#include "core/methods/pca_frame.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/methods/method.h"
#include "core/methods/scan_picture.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

Eigen::Vector3d place_of(const Point& point) {
    return {point.x, point.y, point.z};
}

/// Each axis is drawn 1.5 standard deviations long.
void trace_axes(const Eigen::Vector3f& centroid, const Eigen::Matrix3f& axes,
                const Eigen::Vector3f& variances, Trace& trace) {
    TraceImage& image = trace.images.back();
    image.name = "PCA";
    image.help +=
        " The arms are their principal axes from the centroid: c has the most variance, and a, the "
        "least, is about upright.";
    for (int axis = 0; axis < 3; ++axis) {
        const Eigen::Vector3f tip =
            centroid + 1.5F * std::sqrt(std::max(variances[axis], 0.0F)) * axes.col(axis);
        trace.axes.emplace_back(centroid, tip);
        image.strokes.push_back({{centroid.head<2>(), tip.head<2>()}, std::string(1, "abc"[axis])});
    }
}

}  // namespace

AlignedScan align_by_pca(const PreparedScan& scan, float range_m, float sensor_height_m,
                         Trace* trace) {
    AlignedScan aligned;
    std::ranges::copy_if(
        scan.structure(), std::back_inserter(aligned.points),
        [&](const Point& point) { return place_of(point).squaredNorm() < range_m * range_m; });
    if (trace != nullptr)
        trace->images.push_back(picture_from_above(aligned.points, range_m, sensor_height_m));

    const double count = std::max(static_cast<double>(aligned.points.size()), 1.0);
    Eigen::Vector3d centroid = Eigen::Vector3d::Zero();
    Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
    double intensity = 0;
    for (const Point& point : aligned.points) {
        centroid += place_of(point);
        moments += place_of(point) * place_of(point).transpose();
        intensity += point.intensity;
    }
    centroid /= count;
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(moments / count -
                                                                centroid * centroid.transpose());
    Eigen::Matrix3d axes = solver.eigenvectors();
    if (axes(2, 0) < 0) axes.col(0) *= -1;
    if (axes(0, 2) < 0) axes.col(2) *= -1;
    axes.col(1) = axes.col(2).cross(axes.col(0));

    Pose T_level_aligned(axes);
    T_level_aligned.translation() = centroid;
    aligned.points = transformed(std::move(aligned.points), T_level_aligned.inverse());
    aligned.axes = axes.cast<float>();
    aligned.mean_intensity = static_cast<float>(intensity / count);
    aligned.has_intensity = has_intensity(aligned.points);
    if (trace != nullptr)
        trace_axes(centroid.cast<float>(), aligned.axes, solver.eigenvalues().cast<float>(),
                   *trace);
    return aligned;
}

PresetChoices cartesian_thinning(const ScanProfile& profile, std::string_view for_whom) {
    return {
        keep_ground(for_whom),
        {&kThinningFilter, "cartesian",
         "evens out the density, so that PCA follows the place and not the sensor"},
        {&kThinningCell, std::clamp(std::round(profile.reach_m / 2) / 10, kThinningCell.min, 1.5),
         "at most a twentieth of the scans' reach"}};
}

Eigen::Matrix3f flip_of(int sign_version) {
    const auto sign = [&](int bit) { return (sign_version & bit) != 0 ? -1.0F : 1.0F; };
    return Eigen::Vector3f(sign(1), sign(2), sign(4)).asDiagonal();
}

TraceCurve version_curve(const std::array<double, 4>& distances) {
    return {.name = "Distance by version",
            .help =
                "PCA leaves the signs of the axes open. Version 1 keeps them, and 2, 3 and 4 turn "
                "the match by 180° about a, b and c.",
            .x_quantity = {"sign version", ""},
            .y_quantity = {"distance", ""},
            .x = {1, 2, 3, 4},
            .y = {distances.begin(), distances.end()},
            .chosen = std::ranges::min_element(distances) - distances.begin()};
}

double yaw_between_deg(const Eigen::Matrix3f& query_axes, const Eigen::Matrix3f& match_axes,
                       const Eigen::Matrix3f& turn) {
    const Eigen::Matrix3f rotation = match_axes * turn * query_axes.transpose();
    return to_degrees(std::atan2(rotation(1, 0), rotation(0, 0)));
}

}  // namespace loopscope
