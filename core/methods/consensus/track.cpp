#include "core/methods/consensus/track.h"

#include <algorithm>
#include <cmath>

#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {
namespace {

bool continues(const Candidate& earlier, const Candidate& later, double max_offset_m) {
    const int entries = std::abs(earlier.entry - later.entry);
    const Comparison& from = earlier.comparison;
    const Comparison& to = later.comparison;
    return entries <= kMostStepEntries &&
           std::abs(wrap_degrees(from.yaw_deg - to.yaw_deg)) < kMostTurnDeg &&
           (from.shift_m - to.shift_m).norm() <=
               ((1 + entries) * kStepShare + kSlackShare) * max_offset_m;
}

}  // namespace

std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 int most, double max_offset_m) {
    std::vector<double> misfits;
    const Candidate* link = &pair;
    for (auto query = history.rbegin() + 1; query != history.rend() && std::ssize(misfits) < most;
         ++query) {
        const Candidate* best = nullptr;
        for (const Candidate& one : query->candidates) {
            if (continues(one, *link, max_offset_m) &&
                (best == nullptr || one.comparison.distance < best->comparison.distance))
                best = &one;
        }
        if (best == nullptr) break;
        link = best;
        misfits.push_back(best->comparison.parts[kMisfit]);
    }
    return misfits;
}

double accumulated_misfit(std::span<const double> misfits, int most) {
    double sum = 0;
    double weights = 0;
    double weight = 1;
    for (int link = 0; link < most; ++link, weight *= kTrackDecay) {
        sum += weight * (link < std::ssize(misfits) ? std::min(misfits[link], 1.0) : 1);
        weights += weight;
    }
    return sum / weights;
}

}  // namespace loopscope::consensus
