#pragma once

#include <filesystem>

#include "core/study/pair_inspection.h"
#include "core/study/result.h"

namespace loopscope {

/// One row for each query that has a candidate, whatever the threshold, which only fills `outcome`.
std::string matches_csv(const Result& result, Threshold threshold);

/// Writes every traced image of the pair as a PNG, one pixel a cell, and gives their paths.
std::vector<std::filesystem::path> write_trace_images(const PairInspection& pair,
                                                      const std::filesystem::path& folder);

}  // namespace loopscope
