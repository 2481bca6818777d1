#include <optional>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/file_names.h"
#include "core/io/scans/helipr_bin.h"

namespace loopscope {

std::optional<Recording> locate_helipr(const Opening& opening) {
    const fs::path above_sensor =
        above_if_named(opening.path, {"ouster", "velodyne", "avia", "aeva"});
    const fs::path sequence = above_if_named(above_sensor, {"lidar"});
    const fs::path lidars = find_entry(sequence, {"lidar"});
    std::vector<std::string> sensors;
    for (const char* sensor : {"Ouster", "Velodyne", "Avia", "Aeva"}) {
        const std::vector<fs::path> scans = list_scans(find_entry(lidars, {sensor}));
        if (!scans.empty() && extension_of(scans[0]) == ".bin") sensors.emplace_back(sensor);
    }
    if (sensors.empty()) return std::nullopt;

    const bool inside = above_sensor != opening.path && opening.source.topic.empty();
    Recording recording{
        .name = sequence.filename(),
        .folder = sequence,
        .topic =
            choose_topic(sensors, inside ? opening.path.filename().string() : opening.source.topic,
                         "sensor", sequence)};
    const std::string& sensor = recording.topic.taken;
    recording.scans = list_scans(find_entry(lidars, {sensor}));
    recording.pose_file = find_entry(find_entry(sequence, {"LiDAR_GT"}),
                                     {"global_" + sensor + "_gt.txt", sensor + "_gt.txt"});
    // Without the data set's ground truth, the folders may be anyone's, and the content decides.
    if (recording.pose_file.empty()) {
        find_companions(sequence, recording);
        return recording;
    }
    const auto first = stamps_in_names({recording.scans[0]});
    const bool is_early = sensor == "Aeva" && !first.empty() && first[0] <= kLastEarlyAevaNs;
    recording.scan_format = "helipr-" + lower_case(sensor) + (is_early ? "-early" : "");
    return recording;
}

}  // namespace loopscope
