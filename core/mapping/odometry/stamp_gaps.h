#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace loopscope {

/// The time since the scan before, or 0 if that is unknown.
double interval_before_s(std::span<const std::int64_t> stamps_ns, std::size_t scan);

/// The scans, in order, before which the recording has a gap. A few dropped scans are no gap.
std::vector<int> find_gaps(std::span<const std::int64_t> stamps_ns);

}  // namespace loopscope
