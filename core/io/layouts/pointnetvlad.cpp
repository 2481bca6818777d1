#include <fmt/format.h>
#include <optional>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/scans/readers.h"

namespace loopscope {

std::optional<Recording> locate_pointnetvlad(const Opening& opening) {
    constexpr std::string_view kPrefix = "pointcloud_";
    const bool inside = lower_case(opening.path.filename().string()).starts_with(kPrefix);
    const fs::path run = inside ? opening.path.parent_path() : opening.path;
    // pointcloud_20m/ has its places in pointcloud_locations_20m.csv.
    const auto locations_of = [&](const std::string& set) {
        return find_entry(run, {"pointcloud_locations_" + set.substr(kPrefix.size()) + ".csv"});
    };
    std::vector<std::string> sets;
    for (const fs::path& entry : list_folder(run)) {
        const std::string name = entry.filename();
        if (lower_case(name).starts_with(kPrefix) && !locations_of(name).empty() &&
            !list_scans(entry).empty())
            sets.push_back(name);
    }
    if (sets.empty()) return std::nullopt;

    const std::string wanted = inside && opening.source.topic.empty()
                                   ? opening.path.filename().string()
                                   : opening.source.topic;
    Recording recording{.name = run.filename(),
                        .folder = run,
                        .scan_format = "pointnetvlad",
                        .topic = choose_topic(sets, wanted, "set", run)};
    recording.scans = list_scans(run / recording.topic.taken);
    recording.pose_file = locations_of(recording.topic.taken);
    recording.warnings.push_back(
        fmt::format("{}: submaps do not store their size, so all are scaled by {} m. Ranges and "
                    "estimated translations are not true metres.",
                    recording.name, kSubmapScaleM));
    return recording;
}

}  // namespace loopscope
