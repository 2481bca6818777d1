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

/// Whether the file's name suggests a trajectory.
bool may_name_poses(const std::filesystem::path& file);

/// The name with each number as one #.
std::string shape_of(const std::filesystem::path& file);

/// The folder's scans, in order: those of the kind with the best claim, less any whose name is
/// unlike most.
std::vector<std::filesystem::path> list_scans(const std::filesystem::path& folder);

/// Orders sets of files by how likely they are to be the scans. Point clouds go before images and
/// text, and then the larger set.
std::pair<int, std::size_t> claim_of(const std::vector<std::filesystem::path>& scans);

}  // namespace loopscope
