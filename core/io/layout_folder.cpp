#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/folder_listing.h"
#include "core/io/layout.h"
#include "core/io/scan.h"

namespace loopscope {
namespace {

/// The scans of the folder itself or of the folder inside it that has the most.
std::vector<fs::path> find_scans(const fs::path& folder, bool images) {
    std::vector<std::vector<fs::path>> groups;
    std::vector<fs::path> places = list_folder(folder);
    places.insert(places.begin(), folder);
    for (const fs::path& place : places) {
        std::vector<fs::path> scans = list_scans(place);
        if (!scans.empty() && is_image_file(scans[0]) == images) groups.push_back(std::move(scans));
    }
    if (groups.empty()) return {};
    std::ranges::stable_sort(groups, std::greater(),
                             [](const auto& scans) { return scans.size(); });
    const fs::path most = groups[0][0].parent_path();
    if (groups.size() > 1 && most != folder && 2 * groups[1].size() > groups[0].size()) {
        throw InputError(folder, fmt::format("has scans in both {} and {}. Open the one you want.",
                                             most.filename().string(),
                                             groups[1][0].parent_path().filename().string()));
    }
    return groups[0];
}

/// The text file whose name holds the earliest of `words`; of several, the shortest name.
fs::path find_by_name(const fs::path& folder, std::initializer_list<std::string_view> words,
                      const fs::path& except = {}) {
    std::vector<fs::path> texts = list_folder(folder);
    std::erase_if(texts, [&](const fs::path& file) {
        const std::string extension = lower_case(file.extension().string());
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

void find_companions(const fs::path& folder, DriveFiles& files) {
    files.odometry = find_by_name(folder, {"odom"});
    files.poses = find_by_name(
        folder, {"groundtruth", "ground_truth", "gt.", "gt_", "pose", "traj", "tum", "kitti"},
        files.odometry);
    if (files.poses.empty()) files.poses = files.odometry;
    files.times = find_entry(folder, {"times.txt", "timestamps.txt"});
    files.calibration = find_entry(folder, {"calib.txt"});
    files.folder = folder;
    files.name = folder.filename();
}

std::optional<DriveFiles> locate(const fs::path& folder, bool images) {
    DriveFiles files{.scans = find_scans(folder, images)};
    if (files.scans.empty()) return std::nullopt;
    // One lone cloud, such as a merged map, does not make a drive of a folder of images.
    if (!images && files.scans.size() == 1 && find_scans(folder, true).size() > 1)
        return std::nullopt;

    const fs::path scan_folder = files.scans[0].parent_path();
    for (const fs::path& place : {folder, scan_folder, scan_folder.parent_path()}) {
        DriveFiles with_companions = files;
        find_companions(place, with_companions);
        if (!with_companions.poses.empty()) return with_companions;
    }
    find_companions(folder, files);
    return files;
}

}  // namespace

std::optional<DriveFiles> locate_scan_folder(const fs::path& folder) {
    return locate(folder, false);
}

std::optional<DriveFiles> locate_image_folder(const fs::path& folder) {
    return locate(folder, true);
}

}  // namespace loopscope
