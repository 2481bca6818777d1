#include "core/methods/consensus/track.h"

#include <algorithm>
#include <cmath>

#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {
namespace {

/// `skipped` is the number of queries between the two.
bool continues(const Candidate& earlier, const Candidate& later, int skipped, double max_offset_m) {
    const int entries = std::abs(earlier.entry - later.entry);
    const Comparison& from = earlier.comparison;
    const Comparison& to = later.comparison;
    return entries <= kMostStepEntries + skipped &&
           std::abs(wrap_degrees(from.yaw_deg - to.yaw_deg)) < kMostTurnDeg &&
           (from.shift_m - to.shift_m).norm() <=
               ((1 + skipped + entries) * kStepShare + kSlackShare) * max_offset_m;
}

}  // namespace

std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 const TrackRule& rule) {
    std::vector<double> misfits;
    const Candidate* link = &pair;
    int skipped = 0;
    for (auto query = history.rbegin() + 1;
         query != history.rend() && std::ssize(misfits) + skipped < rule.length &&
         skipped <= rule.most_skipped;
         ++query) {
        const Candidate* best = nullptr;
        for (const Candidate& one : query->candidates) {
            if (continues(one, *link, skipped, rule.max_offset_m) &&
                (best == nullptr || one.comparison.distance < best->comparison.distance))
                best = &one;
        }
        if (best == nullptr) {
            ++skipped;
            continue;
        }
        misfits.insert(misfits.end(), skipped, 1.0);
        misfits.push_back(best->comparison.parts[kMisfit]);
        link = best;
        skipped = 0;
    }
    return misfits;
}

double accumulated_misfit(std::vector<double> misfits, int length) {
    misfits.resize(length, 1);
    std::ranges::sort(misfits);
    double sum = 0;
    double weights = 0;
    double weight = 1;
    for (const double misfit : misfits) {
        sum += weight * std::min(misfit, 1.0);
        weights += weight;
        weight *= kTrackDecay;
    }
    return sum / weights;
}

}  // namespace loopscope::consensus
