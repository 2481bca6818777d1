#pragma once

#include <cstddef>

namespace loopscope {

// Input beyond these is refused before anything is allocated for it. All lie well above real use.

constexpr std::size_t kMostPoints = 50'000'000;              // of one scan
constexpr std::size_t kMostCloudPoints = 1'000'000'000'000;  // of a merged cloud, read in pieces
constexpr std::size_t kLongestLine = std::size_t{1} << 20;   // bytes, in any text file
constexpr std::size_t kLargestBlock =
    std::size_t{1} << 30;  // bytes held at once: a file, or a chunk once decompressed
constexpr std::size_t kMostFields = 4096;  // of one point

}  // namespace loopscope
