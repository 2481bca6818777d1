#pragma once

#include <filesystem>
#include <initializer_list>
#include <string_view>
#include <vector>

namespace loopscope {

/// What a folder holds, less hidden files, in natural order: 2.pcd comes before 10.pcd. Nothing if
/// it is not a folder.
std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder);

/// The first of `names` that is in the folder, in any letter case; an empty path if none is.
std::filesystem::path find_entry(const std::filesystem::path& folder,
                                 std::initializer_list<std::string_view> names);

/// The folder's scans, in order. Of several kinds, point clouds go before images and then the most
/// common kind is taken, so a stray file does no harm.
std::vector<std::filesystem::path> list_scans(const std::filesystem::path& folder);

}  // namespace loopscope
