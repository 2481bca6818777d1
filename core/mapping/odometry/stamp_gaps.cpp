#include "core/mapping/odometry/stamp_gaps.h"

#include "core/base/statistics.h"

namespace loopscope {

double interval_before_s(std::span<const std::int64_t> stamps_ns, std::size_t scan) {
    if (stamps_ns.empty() || scan == 0) return 0;
    return 1e-9 * (static_cast<double>(stamps_ns[scan]) - static_cast<double>(stamps_ns[scan - 1]));
}

std::vector<int> find_gaps(std::span<const std::int64_t> stamps_ns) {
    constexpr double kGapIntervals = 4.5;
    constexpr double kMinGapS = 1;
    std::vector<double> intervals_s;
    for (std::size_t scan = 1; scan < stamps_ns.size(); ++scan)
        intervals_s.push_back(interval_before_s(stamps_ns, scan));
    // Keyframes come at uneven times, so the measure is a long interval, and not the median.
    const double limit_s = std::max(kMinGapS, kGapIntervals * quantile(intervals_s, 0.8));
    std::vector<int> gaps;
    for (int step = 0; step < std::ssize(intervals_s); ++step) {
        if (intervals_s[step] > limit_s) gaps.push_back(step + 1);
    }
    return gaps;
}

}  // namespace loopscope
