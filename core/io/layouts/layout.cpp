#include "core/io/layouts/layout.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"

namespace loopscope {
namespace {

/// The text file whose name holds the earliest of `words`; of several, the shortest name.
fs::path find_by_name(const fs::path& folder, std::initializer_list<std::string_view> words,
                      const fs::path& except = {}) {
    std::vector<fs::path> texts = list_folder(folder);
    std::erase_if(texts, [&](const fs::path& file) {
        const std::string extension = extension_of(file);
        return file == except || !(extension == ".txt" || extension == ".csv" ||
                                   extension == ".tum" || extension == ".kitti");
    });
    std::ranges::stable_sort(texts, {}, [](const fs::path& file) { return file.native().size(); });
    for (const std::string_view word : words) {
        for (const fs::path& file : texts) {
            if (lower_case(file.filename().string()).find(word) != std::string::npos) return file;
        }
    }
    return {};
}

}  // namespace

const Layout* find_layout(std::string_view name) {
    const auto found = std::ranges::find(kLayouts, name, &Layout::name);
    return found == kLayouts.end() ? nullptr : &*found;
}

fs::path above_if_named(const fs::path& folder, std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, lower_case(folder.filename().string())) > 0
               ? folder.parent_path()
               : folder;
}

TopicChoice choose_topic(std::vector<std::string> offered, const std::string& wanted,
                         std::string_view kind, const fs::path& path) {
    auto found = std::ranges::find(offered, wanted);
    if (found == offered.end()) {
        found = std::ranges::find_if(offered, [&](const std::string& name) {
            return wanted.empty() || lower_case(name) == lower_case(wanted) ||
                   name == "/" + wanted || "/" + name == wanted;
        });
    }
    if (found == offered.end())
        throw InputError(path,
                         fmt::format("has no {0} {1}. Its {0}s are: {2}.", kind, excerpt(wanted),
                                     offered.empty() ? "none" : join(offered)));
    return {*found, std::move(offered)};
}

void find_companions(const fs::path& folder, Recording& recording) {
    recording.odometry_file = find_by_name(folder, {"odom"});
    recording.pose_file = find_by_name(
        folder, {"groundtruth", "ground_truth", "gt.", "gt_", "pose", "traj", "tum", "kitti"},
        recording.odometry_file);
    recording.times_file = find_entry(folder, {"times.txt", "timestamps.txt"});
    recording.calibration_file = find_entry(folder, {"calib.txt"});
    recording.folder = folder;
    recording.name = folder.filename();
}

}  // namespace loopscope
