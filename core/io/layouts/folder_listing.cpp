#include "core/io/layouts/folder_listing.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// Pads each run of digits, so that sorting by text sorts by number. A name that is one decimal
/// number with a long whole part is a time in seconds, and its fraction is left as it is.
std::string natural_key(const fs::path& path) {
    constexpr std::size_t kWidth = 24;
    constexpr std::size_t kEpochDigits = 9;
    const std::string name = lower_case(path.filename().string());
    std::string key;
    std::size_t last_run = 0;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t run = std::min(name.find_first_not_of(kDigits, at), name.size()) - at;
        if (run == 0) {
            key += name[at++];
            continue;
        }
        const bool is_fraction = last_run >= kEpochDigits && key.ends_with('.');
        if (!is_fraction) key.append(kWidth - std::min(run, kWidth), '0');
        key.append(name, at, run);
        at += run;
        last_run = run;
    }
    return key;
}

/// Such as map.pcd, or "000012 (copy).bin" among numbered scans.
void remove_strays(std::vector<fs::path>& scans) {
    std::map<std::string, std::size_t> counts;
    for (const fs::path& scan : scans) ++counts[shape_of(scan)];
    const auto usual =
        std::ranges::max_element(counts, {}, [](const auto& one) { return one.second; });
    if (2 * usual->second <= scans.size()) return;
    std::erase_if(scans, [&](const fs::path& scan) { return shape_of(scan) != usual->first; });
}

}  // namespace

std::vector<fs::path> list_folder(const fs::path& folder) {
    std::error_code error;
    if (!fs::is_directory(folder, error)) return {};
    std::vector<std::pair<std::string, fs::path>> keyed;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        if (entry.path().filename().string().starts_with('.')) continue;
        keyed.emplace_back(natural_key(entry.path()), entry.path());
    }
    if (error) {
        throw InputError(
            folder, fmt::format("cannot be listed ({}). Check its permissions.", error.message()));
    }
    std::ranges::sort(keyed);
    std::vector<fs::path> entries;
    entries.reserve(keyed.size());
    for (auto& [key, path] : keyed) entries.push_back(std::move(path));
    return entries;
}

fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names) {
    const std::vector<fs::path> entries = list_folder(folder);
    for (const std::string_view name : names) {
        for (const fs::path& entry : entries) {
            if (lower_case(entry.filename().string()) == lower_case(name)) return entry;
        }
    }
    return {};
}

std::string shape_of(const fs::path& file) {
    std::string shape;
    for (const char letter : lower_case(file.stem().string())) {
        const bool in_number = kDigits.find(letter) != std::string_view::npos ||
                               (letter == '.' && shape.ends_with('#'));
        if (!in_number || !shape.ends_with('#')) shape += in_number ? '#' : letter;
    }
    return shape;
}

bool may_name_poses(const fs::path& file) {
    const std::string name = lower_case(file.stem().string());
    return std::ranges::any_of(std::array{"pose", "traj", "odom", "gt", "truth", "transformations"},
                               [&](const char* word) { return name.find(word) != name.npos; });
}

std::vector<fs::path> list_scans(const fs::path& folder) {
    std::map<std::string, std::vector<fs::path>> by_kind;
    for (const fs::path& entry : list_folder(folder)) {
        // A plot or a photograph often lies among a program's output.
        const bool is_picture =
            is_image_file(entry) && shape_of(entry).find('#') == std::string::npos;
        if (is_scan_file(entry) && !is_picture && !(may_name_poses(entry) && holds_poses(entry)))
            by_kind[extension_of(entry)].push_back(entry);
    }
    if (by_kind.empty()) return {};
    std::vector<fs::path> scans = std::ranges::max_element(by_kind, {}, [](const auto& kind) {
                                      return claim_of(kind.second);
                                  })->second;
    remove_strays(scans);
    return scans;
}

std::pair<int, std::size_t> claim_of(const std::vector<fs::path>& scans) {
    const int rank = scans.size() < 2          ? 0
                     : is_text_file(scans[0])  ? 1
                     : is_image_file(scans[0]) ? 2
                                               : 3;
    return {rank, scans.size()};
}

}  // namespace loopscope
