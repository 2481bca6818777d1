#include "core/check/reading_summary.h"

#include <fmt/format.h>
#include <optional>

#include "core/base/text.h"
#include "core/io/layouts/layout.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

std::string topic_text(const TopicChoice& choice) {
    std::vector<std::string> others = choice.offered;
    std::erase(others, choice.taken);
    return choice.taken + (others.empty() ? "" : "; there is also " + join(others));
}

std::string trajectory_text(const Trajectory& trajectory, const TopicChoice& topic) {
    const std::string count = counted(trajectory.poses.size(), "pose");
    if (topic.taken == trajectory.form) return fmt::format("{}, {}", topic.taken, count);
    return fmt::format("{}, {} as {}", trajectory.file.filename().string(), count, trajectory.form);
}

}  // namespace

std::vector<std::pair<std::string, std::string>> describe_reading(const Drive& drive) {
    std::vector<std::pair<std::string, std::string>> rows;
    const Layout* layout = find_layout(drive.format);
    if (layout != nullptr)
        rows.emplace_back("layout", fmt::format("{} ({})", layout->description, layout->name));
    if (!drive.recording) {
        rows.emplace_back(
            "poses", drive.ground_truth.empty() ? "none" : drive.pose_file.filename().string());
        return rows;
    }
    const Recording& recording = *drive.recording;
    const ScanFormat* format = find_scan_format(recording.scan_format);
    rows.emplace_back("format", format == nullptr
                                    ? recording.scan_format
                                    : fmt::format("{} ({})", format->description, format->name));
    if (layout == nullptr) return rows;
    if (!recording.topic.offered.empty())
        rows.emplace_back(recording.is_bag() ? "topic" : "sensor", topic_text(recording.topic));
    rows.emplace_back("poses", drive.ground_truth.empty()
                                   ? "none"
                                   : trajectory_text(*recording.reference, recording.pose_topic));
    rows.emplace_back("odometry",
                      drive.has_scan_odometry ? "estimated from the scans"
                      : drive.odometry.empty()
                          ? "none"
                          : trajectory_text(*recording.odometry, recording.odometry_topic));
    if (const auto& T_body_sensor = drive.frames.T_body_sensor) {
        const Eigen::Vector3d place = T_body_sensor->translation();
        const Eigen::Vector3d angles = to_degrees(1) * euler_angles_of(*T_body_sensor);
        rows.emplace_back("extrinsic", fmt::format("{}, {}, {} m; roll {}°, pitch {}°, yaw {}°",
                                                   fixed(place.x(), 2), fixed(place.y(), 2),
                                                   fixed(place.z(), 2), fixed(angles.x(), 1),
                                                   fixed(angles.y(), 1), fixed(angles.z(), 1)));
    }
    if (!drive.T_stored_scan.empty())
        rows.emplace_back("frame",
                          "the points are stored in the world, and are moved back to the sensor");
    return rows;
}

}  // namespace loopscope
