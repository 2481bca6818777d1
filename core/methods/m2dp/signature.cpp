#include "core/methods/m2dp/signature.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/methods/m2dp/parameters.h"

namespace loopscope::m2dp {
namespace {

/// Both released programs leave the axes unnormalised, so a plane that faces along the first axis
/// shrinks.
PlaneAxes plane_facing(double azimuth_deg, double elevation_deg, bool may_collapse) {
    const double azimuth = to_radians(azimuth_deg);
    const double elevation = to_radians(elevation_deg);
    const Eigen::Vector3d normal(std::cos(elevation) * std::cos(azimuth),
                                 std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
    Eigen::Vector3d first = Eigen::Vector3d::UnitX() - normal.x() * normal;
    if (first.norm() < 1e-9 && !may_collapse) first = Eigen::Vector3d::UnitY();
    Eigen::Matrix<double, 2, 3> axes;
    axes << first.transpose(), normal.cross(first).transpose();
    return axes.cast<float>();
}

float farthest_m(const Cloud& points) {
    float squared = 1e-6F;
    for (const Point& point : points)
        squared = std::max(squared, point.x * point.x + point.y * point.y + point.z * point.z);
    return std::sqrt(squared);
}

}  // namespace

Projector::Projector(const ParameterValues& settings)
    : is_original_(settings[kVariant] == "original"),
      rings_(settings[kRings]),
      sectors_(settings[kSectors]),
      range_m_(static_cast<float>(settings[kRange])) {
    // The original's angles take in both ends of their span, and its first axis has the most
    // variance.
    const auto share = [&](int step, int steps) {
        return 1.0 * step / std::max(is_original_ ? steps - 1 : steps, 1);
    };
    Eigen::Matrix3f order = Eigen::Matrix3f::Identity();
    if (is_original_) order << 0, 0, 1, 0, -1, 0, 1, 0, 0;
    for (int azimuth = 0; azimuth < settings[kAzimuths]; ++azimuth) {
        for (int elevation = 0; elevation < settings[kElevations]; ++elevation) {
            planes_.emplace_back(plane_facing(180 * share(azimuth, settings[kAzimuths]) - 90,
                                              90 * share(elevation, settings[kElevations]),
                                              !is_original_ && settings[kCollapsedPlane]) *
                                 order);
        }
    }
}

Projections Projector::project(const AlignedScan& scan, int sign_version) const {
    const int cells = rings_ * sectors_;
    const auto rings = static_cast<float>(rings_);
    const auto sectors = static_cast<float>(sectors_);
    const float outermost_m = is_original_ ? 1.0001F * farthest_m(scan.points) : range_m_;
    const auto count = std::ssize(scan.points);
    Image counts(std::ssize(planes_), cells);
    Image sums(std::ssize(planes_), cells);
    Eigen::ArrayXi cell(count);
    std::vector<Eigen::Array2f> tally;  // points and intensity; the last ring is "beyond"
    std::vector<Eigen::Array2f> weights;
    for (const Point& point : scan.points) weights.emplace_back(1, point.intensity);
    for (int plane = 0; plane < std::ssize(planes_); ++plane) {
        PolarPoints polar =
            to_polar(scan.points, planes_[plane] * flip_of(sign_version) / outermost_m);
        auto share = Eigen::ArrayXf::Map(polar.range_m.data(), count);
        if (is_original_) share = share.sqrt();  // its rings widen outwards
        cell = (share * rings).min(rings).cast<int>() * sectors_ +
               (Eigen::ArrayXf::Map(polar.turn.data(), count) * sectors).cast<int>();
        // Neighbouring points mostly share a cell, and one sum would make each wait for the last.
        const int stride = cells + sectors_;
        tally.assign(std::size_t{2} * stride, Eigen::Array2f::Zero());
        for (std::ptrdiff_t i = 0; i < count; ++i) tally[cell[i] + (i & 1) * stride] += weights[i];
        for (int i = 0; i < cells; ++i) tally[i] += tally[i + stride];
        for (int i = 0; i < cells; ++i)
            std::tie(counts(plane, i), sums(plane, i)) = std::pair(tally[i][0], tally[i][1]);
    }
    const bool has_bits = scan.has_intensity && !is_original_;
    return {counts, has_bits ? intensity_bits(sums, counts, scan.mean_intensity)
                             : Image::Zero(counts.rows(), cells)};
}

Image signature_of(const Image& matrix) {
    constexpr int kMostSteps = 100;
    Eigen::VectorXf left = Eigen::VectorXf::Ones(matrix.rows());
    Eigen::VectorXf right;
    for (int step = 0; step < kMostSteps; ++step) {
        right = (matrix.matrix().transpose() * left).normalized();
        const Eigen::VectorXf earlier = std::exchange(left, (matrix.matrix() * right).normalized());
        if ((left - earlier).norm() < 1e-5F) break;
    }
    Image signature(1, left.size() + right.size());
    signature << left.transpose(), right.transpose();
    return unit_length(signature);
}

}  // namespace loopscope::m2dp
