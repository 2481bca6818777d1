#include "core/lab/disturb.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/geometry/polar_points.h"
#include "core/lab/parameters.h"

namespace loopscope::lab {

/// Files seldom say which beam a point is of, so in each narrow column the points nearest to each
/// new beam are kept.
Cloud with_beams(const Cloud& cloud, int beams) {
    constexpr std::size_t kColumns = 720;
    constexpr auto kSameBeam = static_cast<float>(to_radians(0.12));
    const PolarPoints polar = to_polar(cloud);
    std::vector<float> elevations(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i)
        elevations[i] = std::atan2(cloud[i].z, polar.range_m[i]);
    const float lowest = quantile(elevations, 0.001);
    const float step =
        std::max(quantile(elevations, 0.999) - lowest, 1e-6F) / static_cast<float>(beams - 1);

    std::vector<std::pair<std::size_t, float>> cells(cloud.size());  // and how far off its beam
    std::vector<float> least_off(kColumns * beams, HUGE_VALF);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const long beam = std::clamp(std::lround((elevations[i] - lowest) / step), 0L, beams - 1L);
        const auto& [cell, off] = cells[i] = {
            beam * kColumns + static_cast<std::size_t>(polar.turn[i] * kColumns) % kColumns,
            std::abs(elevations[i] - lowest - static_cast<float>(beam) * step)};
        least_off[cell] = std::min(least_off[cell], off);
    }
    Cloud kept;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        if (cells[i].second <= least_off[cells[i].first] + kSameBeam) kept.push_back(cloud[i]);
    }
    return kept;
}

Cloud degraded(const Cloud& cloud, const ParameterValues& values, double ahead_deg) {
    const double half_view = values[kView] / 720;  // in turns
    const double half_blocked = values[kBlocked] / 720;
    const double blocked_at = (ahead_deg + values[kBlockedAt]) / 360;
    const double reach_m = values[kReach] < kReach.max ? values[kReach] : HUGE_VAL;
    const double dropout = values[kDropout] / 100;
    const double noise_m = values[kNoise];
    const auto turns_from_zero = [](double turn) { return std::abs(turn - std::rint(turn)); };
    const PolarPoints polar = to_polar(cloud);
    Random random(1);
    Cloud kept;
    kept.reserve(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const bool is_lost = random.chance(dropout);
        const double error_m = random.noise(noise_m);
        if (is_lost || polar.range_m[i] > reach_m ||
            turns_from_zero(polar.turn[i] - ahead_deg / 360) > half_view ||
            turns_from_zero(polar.turn[i] - blocked_at) < half_blocked)
            continue;
        const auto [x, y, z, intensity] = cloud[i];
        const auto scale =
            static_cast<float>(1 + error_m / std::max(std::sqrt(x * x + y * y + z * z), 0.1F));
        kept.push_back({scale * x, scale * y, scale * z, intensity});
    }
    return kept;
}

}  // namespace loopscope::lab
