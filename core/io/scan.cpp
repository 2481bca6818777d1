#include "core/io/scan.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bev_image.h"
#include "core/io/kitti_bin.h"
#include "core/io/pcd.h"

namespace loopscope {
namespace {

/// No LiDAR reaches this far, and beyond it float coordinates lose centimetres.
constexpr float kFarthestM = 1e5F;

std::string extension_of(const fs::path& file) {
    return lower_case(file.extension().string());
}

bool is_invalid(const Point& point) {
    const bool finite = std::isfinite(point.x) && std::isfinite(point.y) && std::isfinite(point.z);
    return !finite || (point.x == 0 && point.y == 0 && point.z == 0);
}

bool is_absurd(const Point& point) {
    return std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)}) > kFarthestM;
}

Cloud read_points(const fs::path& file, const Settings& settings) {
    if (!is_scan_file(file)) {
        throw InputError(file,
                         fs::exists(file)
                             ? "is not a scan that Loopscope reads. Give a .bin, .pcd or .png."
                             : "no such file. Check the path.");
    }
    if (is_image_file(file)) return read_bev_image(file, settings[kImagePixel]);
    return extension_of(file) == ".pcd" ? read_pcd(file) : read_kitti_bin(file);
}

}  // namespace

bool is_image_file(const fs::path& file) {
    return extension_of(file) == ".png";
}

bool is_scan_file(const fs::path& file) {
    return extension_of(file) == ".bin" || extension_of(file) == ".pcd" || is_image_file(file);
}

Scan read_scan(const fs::path& file, const Settings& settings) {
    Scan scan{.cloud = read_points(file, settings), .from_image = is_image_file(file)};
    const std::size_t stored = scan.cloud.size();
    std::erase_if(scan.cloud, is_invalid);
    if (const std::size_t absurd = std::erase_if(scan.cloud, is_absurd); absurd > stored / 20) {
        throw InputError(file,
                         fmt::format("{} of {} lie over 100 km from the sensor. Scans must be "
                                     "in metres in the sensor's frame, and a .bin must hold "
                                     "float32 x, y, z, intensity.",
                                     with_commas(absurd), counted(stored, "point")));
    }
    scan.dropped = stored - scan.cloud.size();
    if (scan.cloud.empty()) {
        throw InputError(file, fmt::format("has no valid point ({} not finite or all zero). Export "
                                           "the scan again, or remove it.",
                                           with_commas(scan.dropped)));
    }
    for (Point& point : scan.cloud) {
        if (!std::isfinite(point.intensity)) point.intensity = 0;
    }
    return scan;
}

}  // namespace loopscope
