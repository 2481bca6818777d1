#include "core/methods/disco/polar_input.h"

#include <algorithm>

#include "core/geometry/polar_points.h"
#include "core/geometry/pose.h"
#include "core/methods/disco/parameters.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope::disco {

constexpr int kLayers = 20;
constexpr double kDensityVoxelM = 0.25;
constexpr float kFloorShare =
    0.03F;  // of the ceiling; what is lower may be ground that was not removed

InputKind input_kind(std::string_view name) {
    return name == "density"  ? InputKind::density
           : name == "height" ? InputKind::height
           : name == "range"  ? InputKind::range
                              : InputKind::occupancy;
}

int channels_of(InputKind kind) {
    return kind == InputKind::height || kind == InputKind::range ? 1 : kLayers;
}

Cloud standing_points(const PreparedScan& scan, double sensor_height_m, InputKind kind) {
    Cloud points(scan.structure().begin(), scan.structure().end());
    for (Point& point : points) point.z += static_cast<float>(sensor_height_m);
    return kind == InputKind::density ? voxel_filter(points, kDensityVoxelM) : points;
}

InputGrid input_grid(const ParameterValues& settings) {
    return {input_kind(settings[kInput]), static_cast<float>(settings[kRange]),
            static_cast<float>(settings[kCeiling]), std::stoi(settings[kSectors]),
            static_cast<float>(settings[kSensorHeight])};
}

Image InputGrid::rasterise(std::span<const Point> standing) const {
    Image cells = Image::Zero(Eigen::Index{kRings} * sectors, channels_of(kind));
    const PolarPoints polar = to_polar(standing);
    for (std::size_t i = 0; i < standing.size(); ++i) {
        const float height = standing[i].z / ceiling_m;
        const float reach = polar.range_m[i] / range_m;
        if (height < kFloorShare || height >= 1 || reach >= 1) continue;
        const auto sector = static_cast<int>(polar.turn[i] * static_cast<float>(sectors));
        if (kind == InputKind::range) {
            const double elevation_deg =
                to_degrees(std::atan2(standing[i].z - sensor_height_m, polar.range_m[i]));
            if (std::abs(elevation_deg) >= kMaxElevationDeg) continue;
            float& nearest = cells(
                static_cast<int>((1 + elevation_deg / kMaxElevationDeg) / 2 * kRings) * sectors +
                sector);
            if (nearest == 0 || reach < nearest) nearest = reach;
            continue;
        }
        const int cell = static_cast<int>(reach * kRings) * sectors + sector;
        if (kind == InputKind::height) {
            cells(cell) = std::max(cells(cell), height);
        } else {
            cells(cell, static_cast<int>(height * kLayers)) += 1;
        }
    }
    if (kind == InputKind::density) return cells.log1p();
    return cells.min(1.0F);
}

}  // namespace loopscope::disco
