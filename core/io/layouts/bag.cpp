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

InputError no_clouds(const Bag& bag, const fs::path& path) {
    std::vector<std::string> topics;
    for (const auto& [name, topic] : bag.topics())
        topics.push_back(fmt::format("{} ({}, {})", name, topic.type,
                                     counted(topic.messages.size(), "message")));
    return {path, fmt::format("has no point clouds. Its topics are: {}. Record a PointCloud2, "
                              "LaserScan or Livox topic too.{}",
                              topics.empty() ? "none" : join(topics),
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
    Recording recording{
        .name = opening.path.filename(),
        .folder = files[0].parent_path(),
        .topic = choose_topic(offered, opening.source.topic, "cloud topic", opening.path),
        .warnings = parts.warnings};
    if (offered.size() > 1 && opening.source.topic.empty())
        recording.warnings.push_back(fmt::format(
            "{}: of the cloud topics {}, the first is read. Choose another with --topic.",
            recording.name, join(offered)));

    const Topic& clouds = bag->topics().at(recording.topic.taken);
    recording.scan_format = clouds.type;
    for (const MessagePlace& place : clouds.messages) {
        recording.scans.push_back(files[place.file]);
        recording.arrivals_ns.push_back(place.time_ns);
    }
    recording.read_points = [bag, &clouds](std::size_t scan, const ScanFile& file) {
        ScanFile message = file;
        message.path =
            fmt::format("{}, message {} of {}", file.path.string(), scan + 1, clouds.name);
        return decode_cloud(bag->read(clouds.messages[scan]), clouds.type, clouds.encoding,
                            message);
    };
    read_bag_poses(*bag, clouds, opening, recording);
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
    return read_parts(opening);
}

}  // namespace loopscope
