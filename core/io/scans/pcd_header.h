#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include "core/base/limits.h"
#include "core/io/scans/point_records.h"

namespace loopscope {

struct PcdHeader {
    PointLayout layout;
    std::size_t points = 0;
    std::string encoding;
    std::size_t bytes = 0;  // where the data begins
    std::size_t lines = 0;
};

/// Trusts POINTS over WIDTH and HEIGHT, which some writers leave at zero.
PcdHeader parse_pcd_header(std::string_view content, const std::filesystem::path& file,
                           std::size_t most_points = kMostPoints);

}  // namespace loopscope
