#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/file_names.h"
#include "core/io/poses/pose_columns.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

constexpr std::int64_t kSameSweepNs = 50'000'000;  // the sensors turn at 20 Hz

/// Takes the upright frame of a scan to the vehicle's, which is forward, right, down.
Pose vehicle_from_scan(bool is_right) {
    const Pose T_vehicle_lidar =
        is_right ? from_euler({-0.61153, 0.55676, -0.27023}, {0.0027052, -0.041999, -3.1357})
                 : from_euler({-0.60072, -0.34077, -0.26837}, {-0.0053948, -0.041998, -3.1337});
    return T_vehicle_lidar * Eigen::AngleAxisd(kPi, Eigen::Vector3d::UnitY());
}

std::string format_of(const fs::path& scan) {
    return is_image_file(scan) ? "oxford-png" : extension_of(scan) == ".bin" ? "oxford" : "";
}

/// Adds to each left scan the right one of the same sweep, if there is one.
void add_right_scans(std::vector<fs::path> right, Recording& recording) {
    const auto left_stamps = stamps_in_names(recording.scans);
    const auto right_stamps = stamps_in_names(right);
    if (left_stamps.empty() || right_stamps.empty())
        throw InputError(recording.folder,
                         "its scans are not named by their times, so the two sensors' cannot be "
                         "joined. Choose left or right.");
    std::vector<fs::path> partners;
    for (const std::int64_t stamp : left_stamps) {
        std::size_t nearest = std::ranges::lower_bound(right_stamps, stamp) - right_stamps.begin();
        if (nearest == right.size() ||
            (nearest > 0 && stamp - right_stamps[nearest - 1] < right_stamps[nearest] - stamp))
            --nearest;
        partners.push_back(std::abs(right_stamps[nearest] - stamp) <= kSameSweepNs ? right[nearest]
                                                                                   : fs::path());
    }
    if (const std::size_t alone = std::ranges::count(partners, fs::path()); alone > 0)
        recording.warnings.push_back(
            fmt::format("{}: no right scan is within 50 ms of {}, which are used alone.",
                        recording.folder.string(), counted(alone, "left scan")));
    recording.read_points =
        [partners = std::move(partners), left_format = &detect_scan_format(recording.scans),
         right_format = &detect_scan_format(right)](std::size_t scan, const ScanFile& file) {
            Cloud cloud = left_format->read(file);
            if (partners[scan].empty()) return cloud;
            Cloud other = right_format->read({partners[scan]});
            std::erase_if(other, [](const Point& point) {
                return point.x == 0 && point.y == 0 && point.z == 0;
            });
            other = transformed(std::move(other),
                                vehicle_from_scan(false).inverse() * vehicle_from_scan(true));
            cloud.insert(cloud.end(), other.begin(), other.end());
            return cloud;
        };
}

}  // namespace

std::optional<Recording> locate_oxford(const Opening& opening) {
    const fs::path traversal = above_if_named(opening.path, {"velodyne_left", "velodyne_right"});
    std::vector<fs::path> left = list_scans(find_entry(traversal, {"velodyne_left"}));
    std::vector<fs::path> right = list_scans(find_entry(traversal, {"velodyne_right"}));
    std::vector<std::string> sensors;
    if (!left.empty()) sensors.emplace_back("left");
    if (!right.empty()) sensors.emplace_back("right");
    if (sensors.size() == 2) sensors.emplace_back("both");
    if (sensors.empty()) return std::nullopt;

    std::string wanted = opening.source.topic;
    if (wanted.empty() && lower_case(opening.path.filename().string()) == "velodyne_right")
        wanted = "right";
    Recording recording{.name = traversal.filename(),
                        .folder = traversal,
                        .pose_file = find_entry(find_entry(traversal, {"gps"}), {"ins.csv"}),
                        .topic = choose_topic(sensors, wanted, "sensor", traversal)};
    const bool is_right = recording.topic.taken == "right";
    recording.scans = is_right ? right : left;
    recording.scan_format = format_of(recording.scans[0]);
    if (recording.topic.taken == "both") add_right_scans(std::move(right), recording);
    recording.adapt = [is_right](Trajectory& trajectory) {
        if (trajectory.form != kNorthEastDownForm) return;
        const Pose T_vehicle_ins = from_euler({-1.7132, 0.1181, 1.1948}, {-0.0125, 0.0400, 0.0050});
        trajectory.T_body_sensor = turning_upright(-Eigen::Vector3d::UnitZ()) *
                                   T_vehicle_ins.inverse() * vehicle_from_scan(is_right);
    };
    return recording;
}

}  // namespace loopscope
