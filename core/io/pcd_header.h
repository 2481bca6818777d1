#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace loopscope {

struct PcdField {
    std::string name;
    char type = 'f';         // f, i or u
    std::size_t size = 4;    // bytes a value
    std::size_t count = 1;   // values a point
    std::size_t offset = 0;  // bytes before it in a point
    std::size_t column = 0;  // values before it in a point
};

struct PcdHeader {
    std::vector<PcdField> fields;
    std::size_t points = 0;
    std::size_t point_bytes = 0;
    std::size_t point_values = 0;
    std::string encoding;
    std::size_t bytes = 0;  // where the data begins
    std::size_t lines = 0;
};

/// Trusts POINTS over WIDTH and HEIGHT, which some writers leave at zero.
PcdHeader parse_pcd_header(std::string_view content, const std::filesystem::path& file);

}  // namespace loopscope
