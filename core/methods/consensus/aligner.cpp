#include "core/methods/consensus/aligner.h"

#include <algorithm>
#include <cmath>

#include "core/methods/consensus/agreement.h"
#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {

Aligner::Aligner(const TopView& grid, Proposers proposers, double max_offset_m)
    : grid_(grid),
      coarse_grid_{std::max(grid.size / 2, kLeastCoarseCells), grid.range_m},
      proposers_(std::move(proposers)),
      near_cells_(static_cast<float>(max_offset_m) / coarse_grid_.cell_m() + 1),
      fine_(grid_),
      coarse_(coarse_grid_) {}

/// Each proposer knows its yaw only up to a half turn.
std::vector<double> Aligner::trial_yaws(const Described& query, const Described& match) const {
    const double by_ring = proposers_.ring->compare(*query.ring, *match.ring, nullptr).yaw_deg;
    const double by_fresco = compare_by_fresco(*query.fresco, *match.fresco).yaw_deg;
    if (std::abs(std::remainder(by_ring - by_fresco, 180)) < kSameYawDeg) return {by_ring};
    return {by_ring, by_fresco};
}

std::vector<Hypothesis> Aligner::align_coarsely(const Described& query,
                                                const Described& match) const {
    const auto target = coarse_spectra_.find_or_make(
        match.serial, [&] { return coarse_.spectrum_of(match.columns); });
    std::vector<Hypothesis> hypotheses;
    for (const double yaw_deg : trial_yaws(query, match)) {
        const ComplexImage spectrum =
            coarse_.spectrum_of(moved(query.columns, {.yaw_deg = yaw_deg}));
        for (const bool is_turned : {false, true}) {
            const Surface surface = coarse_.correlate(spectrum, *target, is_turned);
            hypotheses.push_back(
                {{surface.peak_m.x(), surface.peak_m.y(), yaw_deg + (is_turned ? 180 : 0)},
                 surface.peak,
                 surface.peak_within(near_cells_)});
        }
    }
    std::ranges::stable_sort(hypotheses, std::greater(), &Hypothesis::peak);
    return hypotheses;
}

Alignment Aligner::align(const Described& query, const Described& match,
                         const ColumnGrid& match_grid,
                         std::span<const Hypothesis> hypotheses) const {
    const ComplexImage target = fine_.spectrum_of(match.columns);
    const auto surface_at = [&](const Pose2& pose) {
        return fine_.correlate(fine_.spectrum_of(moved(query.columns, pose)), target);
    };
    Hypothesis best{.peak = -1};
    for (const Hypothesis& hypothesis : hypotheses) {
        const float share = best.peak >= kPromisingPeak ? kPromisingYawShare : kSecondYawShare;
        if (best.peak > -1 && hypothesis.peak < share * hypotheses.front().peak) break;
        const double yaw_deg = hypothesis.T_match_query.yaw_deg;
        const Surface surface = surface_at({.yaw_deg = yaw_deg});
        if (surface.peak > best.peak)
            best = {{surface.peak_m.x(), surface.peak_m.y(), yaw_deg}, surface.peak};
    }
    const Pose2 pose = settle(query.columns, match_grid, best.T_match_query, grid_.cell_m());
    // Only the part of the shift within a cell is applied, so that nothing leaves the image.
    return {pose, surface_at({std::remainder(pose.x, grid_.cell_m()),
                              std::remainder(pose.y, grid_.cell_m()), pose.yaw_deg})};
}

}  // namespace loopscope::consensus
