#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace loopscope {

/// The times in the files' names; empty unless all have one. docs/formats.md lists the forms.
std::vector<std::int64_t> stamps_in_names(const std::vector<std::filesystem::path>& files);

/// The numbers in names such as 12.pcd and cloud_000012.pcd; empty unless they rise.
std::vector<int> numbers_in_names(const std::vector<std::filesystem::path>& files);

}  // namespace loopscope
