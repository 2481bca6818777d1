#include <fmt/format.h>
#include <algorithm>
#include <optional>
#include <set>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/bag.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

/// The scans of the folder itself, or of the folder inside it with the best claim.
std::vector<fs::path> find_scans(const fs::path& folder, bool images) {
    std::vector<std::vector<fs::path>> groups;
    std::vector<fs::path> places = list_folder(folder);
    places.insert(places.begin(), folder);
    for (const fs::path& place : places) {
        std::vector<fs::path> scans = list_scans(place);
        if (!scans.empty() && is_image_file(scans[0]) == images) groups.push_back(std::move(scans));
    }
    if (groups.empty()) return {};
    std::ranges::stable_sort(groups, std::greater(), claim_of);
    const fs::path most = groups[0][0].parent_path();
    if (groups.size() > 1 && most != folder &&
        claim_of(groups[1]).first == claim_of(groups[0]).first &&
        2 * groups[1].size() > groups[0].size()) {
        throw InputError(folder, fmt::format("has scans in both {} and {}. Open the one you want.",
                                             most.filename().string(),
                                             groups[1][0].parent_path().filename().string()));
    }
    return groups[0];
}

/// interactive_slam's input has a 4×4 matrix in NAME.odom beside each NAME.pcd.
std::optional<Trajectory> read_odom_files(const std::vector<fs::path>& scans) {
    const auto beside = [](fs::path scan) { return scan.replace_extension(".odom"); };
    if (!fs::exists(beside(scans[0]))) return std::nullopt;
    Trajectory odometry{.file = beside(scans[0]), .form = "a .odom file for each scan"};
    for (const fs::path& scan : scans)
        odometry.poses.push_back(read_trajectory(beside(scan)).poses[0]);
    return odometry;
}

/// A folder of such a name is part of the drive above it. Any other may be one of several drives.
bool is_named_for_scans(const fs::path& folder) {
    static const std::set<std::string> kNames = {
        "bev",    "bin",  "cloud",     "clouds",       "data",       "frames",
        "images", "imgs", "keyframes", "lidar",        "patches",    "pcd",
        "pcds",   "ply",  "plys",      "point_clouds", "pointcloud", "pointclouds",
        "points", "scan", "scans",     "velodyne"};
    return kNames.contains(lower_case(folder.filename().string()));
}

Recording with_companions(std::vector<fs::path> scans, const fs::path& folder) {
    const fs::path scan_folder = scans[0].parent_path();
    Recording recording{.scans = std::move(scans)};
    const auto has_found = [&] {
        return !recording.pose_file.empty() || !recording.odometry_file.empty();
    };
    for (const fs::path& place : {folder, scan_folder}) {
        find_companions(place, recording);
        if (has_found()) return recording;
    }
    const bool is_part = is_named_for_scans(scan_folder);
    find_companions(scan_folder.parent_path(), recording,
                    is_part ? "" : scan_folder.filename().string());
    if (has_found()) {
        recording.has_companions_above = !is_part;
        if (!is_part)
            std::tie(recording.folder, recording.name) = std::pair(folder, folder.filename());
        return recording;
    }
    find_companions(folder, recording);
    recording.odometry = read_odom_files(recording.scans);
    return recording;
}

}  // namespace

std::optional<Recording> locate_scan_folder(const Opening& opening) {
    std::vector<fs::path> scans = find_scans(opening.path, false);
    if (scans.empty()) return std::nullopt;
    // One lone cloud, such as a merged map, does not make a drive of a folder of images or bags.
    // Nor do numbered text files.
    if (opening.source.format != "scans" && (scans.size() == 1 || is_text_file(scans[0])) &&
        (find_scans(opening.path, true).size() > 1 ||
         std::ranges::any_of(list_folder(opening.path), is_bag_file)))
        return std::nullopt;
    return with_companions(std::move(scans), opening.path);
}

std::optional<Recording> locate_image_folder(const Opening& opening) {
    std::vector<fs::path> scans = find_scans(opening.path, true);
    constexpr std::size_t kMostPlots = 10;  // Fewer pictures beside a bag are not its scans.
    if (scans.empty() || (scans.size() <= kMostPlots && opening.source.format != "bev-images" &&
                          std::ranges::any_of(list_folder(opening.path), is_bag_file)))
        return std::nullopt;
    Recording recording = with_companions(std::move(scans), opening.path);
    if (opening.source.format == "bev-images") recording.scan_format = kBevFormat;
    return recording;
}

}  // namespace loopscope
