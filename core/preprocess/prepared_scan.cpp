#include "core/preprocess/prepared_scan.h"

#include "core/preprocess/ground_plane.h"
#include "core/preprocess/line_fit_ground.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/thinning.h"

#include <algorithm>
#include "core/geometry/scan_kind.h"

namespace loopscope {
namespace {

/// Levels the ground and puts it at the stated sensor height. A scan in which no ground is found
/// stays as it is.
Pose levelling_of(const Cloud& cloud, double sensor_height_m) {
    const auto plane = fit_ground_plane(cloud);
    if (!plane) return Pose::Identity();
    return Eigen::Translation3d(0, 0, plane->height_m - sensor_height_m) * plane->T_level_sensor();
}

std::vector<std::uint8_t> height_cut_ground(const Cloud& cloud, const ParameterValues& settings) {
    const auto top = static_cast<float>(settings[kGroundCut] - settings[kSensorHeight]);
    std::vector<std::uint8_t> is_ground(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i) is_ground[i] = cloud[i].z < top;
    return is_ground;
}

/// Moves the marked points behind the others, in place, and gives the number of those others.
std::size_t set_apart(Cloud& cloud, const std::vector<std::uint8_t>& marks) {
    std::size_t others = 0;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (marks[i] == 0) std::swap(cloud[others++], cloud[i]);
    }
    return others;
}

}  // namespace

Cloud above_ground(const PreparedScan& scan) {
    Cloud points(scan.cloud.begin(), scan.cloud.end() - std::ssize(scan.ground()));
    // A cloud made from an image stands on z = 0, which only looks like ground.
    const bool all_above_sensor =
        std::ranges::all_of(points, [](const Point& point) { return point.z >= 0; });
    if (const auto ground =
            scan.ground().empty() && !all_above_sensor ? fit_ground_plane(points) : std::nullopt) {
        std::erase_if(points, [&](const Point& point) { return ground->rise_m(point) < 0.5; });
    }
    return points;
}

PreparedScan prepare_scan(Cloud cloud, const ParameterValues& settings, const Eigen::Vector3d& up,
                          const std::optional<Pose>& T_scan_sensor) {
    PreparedScan scan;
    // A 2-D LiDAR's walls lie in one plane, and would all pass for ground.
    const bool has_heights = !is_flat(cloud);
    if (const std::string levelling = settings[kLevelling]; has_heights && levelling != "none") {
        scan.T_level_sensor = levelling == "ground" ? levelling_of(cloud, settings[kSensorHeight])
                                                    : turning_upright(up);
        cloud = transformed(std::move(cloud), scan.T_level_sensor);
    }
    if (settings[kCropHeight] > 0) {
        const auto is_above = [top = settings[kCropHeight] - settings[kSensorHeight]](
                                  const Point& point) { return point.z > top; };
        if (!std::ranges::all_of(cloud, is_above))
            std::erase_if(cloud, is_above);  // methods count on a point
    }
    const std::string removal = has_heights ? settings[kGroundRemoval] : "none";
    scan.structure_size = cloud.size();
    if (removal == "height") {
        scan.structure_size = set_apart(cloud, height_cut_ground(cloud, settings));
    } else if (removal != "none" && T_scan_sensor) {
        const Pose T_sensor_level =
            to_pose(to_planar(scan.T_level_sensor * *T_scan_sensor)).inverse();
        scan.structure_size =
            set_apart(cloud, line_fit_ground(transformed(cloud, T_sensor_level), settings));
    } else if (removal != "none") {
        scan.structure_size = set_apart(cloud, line_fit_ground(cloud, settings));
    }
    if (settings[kThinningFilter] != "none") {
        const std::size_t kept =
            set_apart(cloud, thinned_out(std::span(cloud).first(scan.structure_size), settings));
        scan.thinned_size = scan.structure_size - kept;
        scan.structure_size = kept;
    }
    scan.cloud = std::move(cloud);
    return scan;
}

}  // namespace loopscope
