#include <fmt/format.h>
#include <cmath>

#include "core/base/error.h"
#include "core/io/png.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

constexpr int kBeams = 32;
constexpr int kFirstRangeRow = 32;
constexpr int kAzimuthRow = 96;
constexpr double kRangeStepM = 0.002;
constexpr double kNearestM = 1;
constexpr double kFirstElevation = -0.1862;  // radians, positive downwards
constexpr double kLastElevation = 0.5353;
constexpr double kBaseToBeamsM = 0.090805;

/// Stored as backwards, left, down.
Cloud upright(Cloud cloud) {
    for (Point& point : cloud) point = {-point.x, point.y, -point.z, point.intensity};
    return cloud;
}

}  // namespace

Cloud read_oxford_bin(const ScanFile& file) {
    PointLayout layout = PointLayout::of_floats(4, {"intensity"});
    layout.by_field = true;
    return upright(read_point_records({file.path}, layout));
}

Cloud read_oxford_png(const ScanFile& file) {
    const Image image = read_grey_png(file.path);
    if (image.rows() != kOxfordImageRows) {
        throw InputError(file.path, fmt::format("has {} rows, and a raw Velodyne image has {}. For "
                                                "a bird's-eye image, give --format bev.",
                                                image.rows(), kOxfordImageRows));
    }
    Cloud cloud;
    for (Eigen::Index firing = 0; firing < image.cols(); ++firing) {
        const auto word = [&](int row) {
            return image(row, firing) + 256.0 * image(row + 1, firing);
        };
        const double azimuth = to_radians(word(kAzimuthRow) / 100);
        for (int beam = 0; beam < kBeams; ++beam) {
            const double range_m = kRangeStepM * word(kFirstRangeRow + 2 * beam);
            if (range_m <= kNearestM) continue;
            const double elevation =
                std::lerp(kFirstElevation, kLastElevation, beam / (kBeams - 1.0));
            const double across_m = range_m * std::cos(elevation);
            cloud.push_back({static_cast<float>(across_m * std::sin(azimuth)),
                             static_cast<float>(-across_m * std::cos(azimuth)),
                             static_cast<float>(range_m * std::sin(elevation) - kBaseToBeamsM),
                             image(beam, firing)});
        }
    }
    return upright(std::move(cloud));
}

}  // namespace loopscope
