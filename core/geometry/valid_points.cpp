#include "core/geometry/valid_points.h"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

/// No LiDAR reaches this far, and beyond it float coordinates lose centimetres.
constexpr float kFarthestM = 1e5F;

bool is_absurd(const Point& point) {
    return std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)}) > kFarthestM;
}

bool is_missing(const Point& point, const Eigen::Vector3f& origin) {
    const bool finite = std::isfinite(point.x) && std::isfinite(point.y) && std::isfinite(point.z);
    return !finite || (point.x == origin.x() && point.y == origin.y() && point.z == origin.z());
}

/// It has no branch, and so is several times quicker than dropping points.
bool are_all_valid(const Cloud& cloud) {
    const Eigen::Array4f most(kFarthestM, kFarthestM, kFarthestM, FLT_MAX);
    Eigen::Array4f excess = Eigen::Array4f::Zero();
    float nearest_m = 1;
    for (const Point& point : cloud) {
        const Eigen::Array4f sizes = Eigen::Array4f::Map(&point.x).abs();
        excess += sizes - sizes.min(most);  // NaN stays NaN.
        nearest_m = std::min(nearest_m, sizes[0] + sizes[1] + sizes[2]);
    }
    return (excess == 0).all() && nearest_m > 0;
}

}  // namespace

void drop_invalid(Cloud& cloud, const Eigen::Vector3f& origin) {
    std::erase_if(cloud, [&](const Point& point) { return is_missing(point, origin); });
}

bool is_valid_point(const Point& point) {
    return !is_missing(point, Eigen::Vector3f::Zero()) && !is_absurd(point);
}

std::size_t keep_valid_points(Cloud& cloud) {
    if (are_all_valid(cloud)) return 0;
    drop_invalid(cloud, Eigen::Vector3f::Zero());
    for (Point& point : cloud) {
        if (!std::isfinite(point.intensity)) point.intensity = 0;
    }
    return std::erase_if(cloud, is_absurd);
}

void check_point_count(std::size_t count, const std::filesystem::path& file) {
    if (count <= kMostPoints) return;
    throw InputError(file, fmt::format("claims {}, and a scan may have up to {}. The file is "
                                       "damaged, or is a merged cloud. That can be a --map, as "
                                       "LAS or as uncompressed PCD or PLY.",
                                       counted(count, "point"), with_commas(kMostPoints)));
}

}  // namespace loopscope
