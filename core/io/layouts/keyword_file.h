#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// The numbers that follow each keyword, in lower case and without a colon. A keyword that occurs
/// several times has all its numbers in one row. hdl_graph_slam and GLIM write such files.
using KeywordFile = std::map<std::string, std::vector<double>>;

/// Throws InputError.
KeywordFile read_keyword_file(const std::filesystem::path& file);

/// None unless the values are the rows of one 4×4 pose.
std::optional<Pose> matrix_in(std::span<const double> values);

}  // namespace loopscope
