#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace loopscope {

/// The file names under `relative_file_paths` in a ROS 2 bag's metadata.yaml. Throws InputError if
/// it is not YAML, or has no such list.
std::vector<std::string> read_part_names(const std::filesystem::path& metadata);

}  // namespace loopscope
