#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/bag.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/scans/readers.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

/// The numbered clouds in the folder and directly below it, by their path with each number as #.
std::map<std::string, std::vector<fs::path>> numbered_clouds(const fs::path& folder) {
    std::map<std::string, std::vector<fs::path>> series;
    std::vector<fs::path> places = list_folder(folder);
    places.push_back(folder);
    for (const fs::path& place : places) {
        const std::string prefix = place == folder ? "" : lower_case(place.filename().string());
        for (const fs::path& file : list_folder(place)) {
            const std::string shape = shape_of(file);
            if (is_scan_file(file) && !is_text_file(file) && !is_image_file(file) &&
                shape.find('#') != std::string::npos)
                series[prefix + "/" + shape + extension_of(file)].push_back(file);
        }
    }
    return series;
}

bool names_any(const std::string& name, std::initializer_list<const char*> words) {
    return std::ranges::any_of(
        words, [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// Some forks keep each keyframe's corner and surface features in two files.
void join_corners(const std::vector<fs::path>& corners, Recording& recording) {
    recording.read_points = [corners](std::size_t scan, const ScanFile& file) {
        Cloud cloud = read_pcd({file.path, file.origin});
        const Cloud more = read_pcd({corners[scan], file.origin});
        cloud.insert(cloud.end(), more.begin(), more.end());
        return cloud;
    };
}

}  // namespace

std::optional<Recording> locate_lio_sam(const Opening& opening) {
    const fs::path& save = opening.path;
    if (find_entry(save, {"transformations.pcd"}).empty()) return std::nullopt;
    const auto series = numbered_clouds(save);
    if (series.empty() && std::ranges::any_of(list_folder(save), is_bag_file)) return std::nullopt;
    if (series.empty())
        throw InputError(
            save,
            "is a LIO-SAM save, which holds merged maps and the trajectory, but no "
            "scans. Open the bag that it was made from, and name transformations.pcd "
            "with --poses. Or run a fork that saves its keyframes, such as SC-LIO-SAM.");
    const auto is_corner = [](const auto& one) { return names_any(one.first, {"corner", "edge"}); };
    const auto is_surface = [](const auto& one) { return names_any(one.first, {"surf", "plane"}); };
    // Whole clouds go before features.
    const auto best = std::ranges::max_element(series, {}, [&](const auto& one) {
        return std::tuple(one.second.size(), !is_corner(one), !is_surface(one));
    });
    Recording recording{.scans = best->second};
    find_companions(save, recording);
    const auto corners = std::ranges::find_if(series, is_corner);
    if (is_surface(*best) && corners != series.end() &&
        corners->second.size() == best->second.size() && extension_of(best->second[0]) == ".pcd")
        join_corners(corners->second, recording);
    return recording;
}

}  // namespace loopscope
