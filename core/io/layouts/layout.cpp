#include "core/io/layouts/layout.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/bag.h"
#include "core/io/layouts/folder_listing.h"

namespace loopscope {
namespace {

/// The trajectory file whose name holds the earliest of `words`; of several, the shortest name. If
/// some are named after the drive, only those count.
fs::path find_by_name(const fs::path& folder, std::initializer_list<std::string_view> words,
                      std::string_view drive_name, const fs::path& except = {}) {
    std::vector<fs::path> texts = list_folder(folder);
    std::erase_if(texts, [&](const fs::path& file) {
        const std::string extension = extension_of(file);
        if (file == except) return true;
        if (extension == ".npy" || extension == ".pcd")
            return !may_name_poses(file) || !holds_poses(file);
        return !(extension == ".txt" || extension == ".csv" || extension == ".tum" ||
                 extension == ".kitti");
    });
    const auto names_drive = [&](const fs::path& file) {
        return lower_case(file.filename().string()).find(lower_case(drive_name)) !=
               std::string::npos;
    };
    if (!drive_name.empty() && std::ranges::any_of(texts, names_drive))
        std::erase_if(texts, std::not_fn(names_drive));
    std::ranges::stable_sort(texts, {}, [](const fs::path& file) {
        return std::pair(extension_of(file) == ".npy", file.native().size());
    });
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

bool is_drive_file(const fs::path& file) {
    return is_bag_file(file) || is_carmen_log(file);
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

std::string merged_scans_warning(const fs::path& folder, std::string_view clouds,
                                 std::string_view trajectory_name) {
    return fmt::format(
        "{}: it holds {}, which are larger and further apart than scans, so figures differ from "
        "those of single scans. For those, open the recording, and name {} with --poses.",
        folder.string(), clouds, trajectory_name);
}

void find_companions(const fs::path& folder, Recording& recording, std::string_view drive_name) {
    recording.odometry_file = find_by_name(folder, {"odom"}, drive_name);
    recording.pose_file = find_by_name(folder,
                                       {"groundtruth", "ground_truth", "gt.", "gt_", "pose", "traj",
                                        "tum", "kitti", "transformations", "alidarstate"},
                                       drive_name, recording.odometry_file);
    recording.times_file = find_entry(folder, {"times.txt", "timestamps.txt"});
    recording.calibration_file = find_entry(folder, {"calib.txt"});
    recording.folder = folder;
    recording.name = folder.filename();
}

}  // namespace loopscope
