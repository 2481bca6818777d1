#include <gmock/gmock.h>

#include "core/methods/consensus/track.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

Candidate candidate(int entry, double misfit, double yaw_deg = 180) {
    return {entry,
            {.distance = misfit, .rank_by = misfit, .yaw_deg = yaw_deg, .parts = {misfit, 0}}};
}

/// A reverse revisit that starts well at entry 50 and then enters a corridor.
const std::vector<ComparedQuery> kDrive = {
    {{candidate(7, 0.1)}},
    {{candidate(50, 0.2), candidate(51, 0.4), candidate(90, 0.1)}},
    {{candidate(49, 0.6), candidate(48, 0.3, 0)}},
    {{candidate(48, 0.7), candidate(20, 0.65)}},
};

TEST(Consensus, FollowsATrackBackUntilItBreaks) {
    EXPECT_THAT(consensus::follow_track(candidate(48, 0.7), kDrive, 25),
                testing::ElementsAre(0.6, 0.2));
    EXPECT_THAT(consensus::follow_track(candidate(48, 0.7), kDrive, 1), testing::ElementsAre(0.6));
    EXPECT_THAT(consensus::follow_track(candidate(20, 0.65), kDrive, 25), testing::IsEmpty());
}

TEST(Consensus, ATrackOutranksALoneLookAlike) {
    const auto distance = [](const std::string& weight, const Candidate& pair) {
        const MethodHarness harness("consensus", "auto", random_structure(1),
                                    {"consensus.track_weight=" + weight});
        return harness.method().rescore(pair, kDrive, nullptr).distance;
    };
    EXPECT_NEAR(distance("0.3", candidate(48, 0.7)), 0.7 * 0.7 + 0.3 * 0.2, 1e-12);
    EXPECT_NEAR(distance("0.3", candidate(20, 0.65)), 0.7 * 0.65 + 0.3, 1e-12);
    EXPECT_EQ(distance("0", candidate(20, 0.65)), 0.65);
}

}  // namespace
}  // namespace loopscope::test
