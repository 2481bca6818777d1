#include <fmt/format.h>
#include <algorithm>
#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/bag.h"
#include "core/io/bags/messages.h"
#include "core/io/layouts/bag_parts.h"
#include "core/io/layouts/bag_poses.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/joined_lidars.h"
#include "core/io/layouts/layout.h"

namespace loopscope {
namespace {

/// Drivers often publish one sweep several times over, so the first is the busiest topic, and of
/// equally busy ones the shortest name. A 2-D LiDAR comes last, since it may be a slice of a 3-D
/// one.
std::vector<std::string> cloud_topics(const Bag& bag) {
    std::vector<const Topic*> topics;
    for (const auto& [name, topic] : bag.topics()) {
        if (is_cloud_type(topic.type) && !topic.messages.empty()) topics.push_back(&topic);
    }
    std::ranges::stable_sort(topics, {}, [](const Topic* topic) {
        return std::tuple(is_laser_scan_type(topic->type), -std::ssize(topic->messages),
                          topic->name.size());
    });
    std::vector<std::string> names(topics.size());
    std::ranges::transform(topics, names.begin(), &Topic::name);
    return names;
}

/// Says which driver decodes the bag's raw packets. The text is empty if it has none.
std::string advice_on_packets(const Bag& bag) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kDrivers = {
        {{"velodyne", "velodyne_pointcloud's transform node"},
         {"ouster", "ouster_ros's replay launch file"},
         {"rslidar", "rslidar_sdk"},
         {"hesai", "HesaiLidar_ROS_2.0"},
         {"pandar", "HesaiLidar_ROS_2.0 or Nebula"},
         {"nebula", "Nebula"}}};
    for (const auto& [name, topic] : bag.topics()) {
        const std::string type = lower_case(topic.type);
        if (type.find("packet") == std::string::npos && !type.ends_with("scan") &&
            !type.ends_with("udpframe"))
            continue;
        const auto* const driver = std::ranges::find_if(
            kDrivers, [&](const auto& entry) { return type.starts_with(entry.first); });
        return fmt::format(
            "{} holds a LiDAR's raw packets. Play the bag through {}, and record the clouds that "
            "it publishes.",
            name, driver != kDrivers.end() ? driver->second : "the sensor's ROS driver");
    }
    return {};
}

InputError no_clouds(const Bag& bag, const fs::path& path) {
    std::vector<std::string> topics;
    for (const auto& [name, topic] : bag.topics())
        topics.push_back(fmt::format("{} ({}, {})", name, topic.type,
                                     counted(topic.messages.size(), "message")));
    std::string advice = advice_on_packets(bag);
    if (advice.empty()) advice = "Record a PointCloud2, LaserScan or Livox topic too.";
    return {path, fmt::format("has no point clouds. Its topics are: {}. {}{}",
                              topics.empty() ? "none" : join(topics), advice,
                              bag.warnings().empty() ? "" : " " + bag.warnings()[0])};
}

Recording read_bag(BagParts parts, const Opening& opening) {
    const std::vector<fs::path>& files = parts.files;
    const auto bag = std::make_shared<Bag>(files, opening.job);
    std::ranges::copy(bag->warnings(), std::back_inserter(parts.warnings));
    if (!parts.are_listed && files.size() > 1)
        std::ranges::copy(keep_one_recording(*bag), std::back_inserter(parts.warnings));
    const std::vector<std::string> offered = cloud_topics(*bag);
    if (offered.empty()) throw no_clouds(*bag, opening.path);
    Recording recording{.name = opening.path.filename(),
                        .folder = files[0].parent_path(),
                        .warnings = parts.warnings};
    std::vector<const Topic*> clouds;
    std::vector<std::string> taken;
    for (const std::string_view wanted : split(opening.source.topic, ',')) {
        const std::string name =
            choose_topic(offered, std::string(trim(wanted)), "cloud topic", opening.path).taken;
        if (std::ranges::count(taken, name) == 0)
            clouds.push_back(&bag->topics().at(taken.emplace_back(name)));
    }
    recording.topic = {join(taken, ","), offered};
    if (offered.size() > 1 && opening.source.topic.empty())
        recording.warnings.push_back(
            fmt::format("{}: of the cloud topics {}, the first is read. Choose another with "
                        "--topic, or join several LiDARs with --topic A,B.",
                        recording.name, join(offered)));

    BagContent content = read_bag_content(*bag, clouds, opening);
    const auto scans = std::make_shared<const std::vector<JoinedScan>>(
        join_lidars(content, opening.path, recording.warnings));
    recording.scan_format = clouds[0]->type;
    std::string cloud_frame;
    for (const JoinedScan& scan : *scans) {
        const CloudMessage& message = scan[0].message;
        recording.scans.push_back(files[message.place.file]);
        recording.arrivals_ns.push_back(message.place.time_ns);
        recording.stamps_ns.push_back(message.header.stamp_ns);
        if (cloud_frame.empty()) cloud_frame = message.header.frame;
    }
    recording.read_points = [bag, scans](std::size_t scan, const ScanFile& file) {
        return read_joined_scan(*bag, (*scans)[scan], scan, file);
    };
    choose_bag_poses(std::move(content), cloud_frame, opening, recording);
    return recording;
}

std::optional<Recording> read_parts(const Opening& opening) {
    BagParts parts = find_bag_parts(opening.path);
    if (parts.files.empty()) return std::nullopt;
    return read_bag(std::move(parts), opening);
}

}  // namespace

std::optional<Recording> locate_bag(const Opening& opening) {
    const bool is_named = opening.source.format == "bag";
    if (!fs::is_directory(opening.path))
        return is_named || is_bag_file(opening.path)
                   ? std::optional(read_bag({.files = {opening.path}}, opening))
                   : std::nullopt;
    return is_named || !find_entry(opening.path, {"metadata.yaml"}).empty() ? read_parts(opening)
                                                                            : std::nullopt;
}

/// Tried last, since scans are often extracted beside their bag.
std::optional<Recording> locate_bag_folder(const Opening& opening) {
    if (const std::string why = find_bag_parts(opening.path).why_none; !why.empty())
        throw InputError(why);
    return read_parts(opening);
}

}  // namespace loopscope
