#include "core/methods/consensus/track.h"

#include <cmath>

#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {
namespace {

bool continues(const Candidate& earlier, const Candidate& later) {
    return std::abs(earlier.entry - later.entry) <= kMostStepEntries &&
           std::abs(wrap_degrees(earlier.comparison.yaw_deg - later.comparison.yaw_deg)) <
               kMostTurnDeg;
}

}  // namespace

std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 int most) {
    std::vector<double> misfits;
    const Candidate* link = &pair;
    for (auto query = history.rbegin() + 1; query != history.rend() && std::ssize(misfits) < most;
         ++query) {
        const Candidate* best = nullptr;
        for (const Candidate& one : query->candidates) {
            if (continues(one, *link) &&
                (best == nullptr || one.comparison.distance < best->comparison.distance))
                best = &one;
        }
        if (best == nullptr) break;
        link = best;
        misfits.push_back(best->comparison.parts[kMisfit]);
    }
    return misfits;
}

}  // namespace loopscope::consensus
