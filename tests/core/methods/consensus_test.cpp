#include <gmock/gmock.h>

#include "core/base/random.h"
#include "core/methods/consensus/cascade.h"
#include "core/methods/consensus/track.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

#include "core/preprocess/imitation.h"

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

TEST(Consensus, AnAccumulatedTrackNeedsSeveralLinksWhoseTranslationsAgree) {
    using consensus::accumulated_misfit;
    EXPECT_EQ(accumulated_misfit({}, 25), 1);
    EXPECT_NEAR(accumulated_misfit(std::array{0.2, 0.5}, 3), (0.2 + 0.6 * 0.5 + 0.36) / 1.96,
                1e-12);
    EXPECT_GT(accumulated_misfit(std::array{0.0}, 25),
              accumulated_misfit(std::array{0.4, 0.4, 0.4, 0.4}, 25));

    const MethodHarness harness("consensus", "auto", random_structure(1),
                                {"consensus.track=accumulated", "consensus.track_length=3"});
    Candidate pair = candidate(48, 0.7);
    pair.comparison.shift_m = {0, 3};
    EXPECT_NEAR(harness.method().rescore(pair, kDrive, nullptr).distance,
                0.7 * 0.7 + 0.3 * (0.6 + 0.6 * 0.2 + 0.36) / 1.96, 1e-12);
    pair.comparison.shift_m = {0, 8};  // No vehicle jumps so far between two keyframes.
    EXPECT_NEAR(harness.method().rescore(pair, kDrive, nullptr).distance, 0.7 * 0.7 + 0.3, 1e-12);
}

/// The candidates that the cascade has scored, if each one's misfit is as given.
std::vector<std::size_t> finalists_of(const std::vector<consensus::Hypothesis>& coarse,
                                      double misfit, int most = 3) {
    std::vector<std::size_t> scored;
    const auto comparisons = consensus::run_cascade(coarse, {most, 10}, [&](std::size_t i) {
        scored.push_back(i);
        return Comparison{misfit, misfit, 0, {coarse[i].T_match_query.x, 0}, {misfit, 0}};
    });
    for (std::size_t i = 0; i < coarse.size(); ++i)
        EXPECT_EQ(comparisons[i].rank_by > 3, std::ranges::count(scored, i) == 0);
    return scored;
}

TEST(Consensus, AlignsFinelyOnlyWhatCanStillWinOrStartATrack) {
    using testing::ElementsAre;
    const auto near = [](float peak) { return consensus::Hypothesis{{4, 0, 0}, peak, peak}; };
    const auto far = [](float peak) { return consensus::Hypothesis{{30, 0, 0}, peak, peak / 4}; };
    const std::vector coarse = {near(0.2F),  near(0.5F),  far(0.4F),
                                near(0.45F), near(0.44F), near(0.43F)};
    EXPECT_THAT(finalists_of(coarse, 0.5), ElementsAre(1, 3, 4));
    EXPECT_THAT(finalists_of(coarse, 0.5, 5), ElementsAre(1, 3, 4, 5));
    EXPECT_THAT(finalists_of(coarse, 0.7), ElementsAre(1, 3, 4, 5));
    EXPECT_THAT(finalists_of(coarse, 0.95), ElementsAre(1));
    EXPECT_EQ(finalists_of(coarse, 0.95, 6).size(), 6);
    EXPECT_THAT(finalists_of({far(0.7F), near(0.2F)}, 0.95, 1), ElementsAre(1, 0));
}

TEST(Consensus, TheCascadeFindsTheMatchThatComparingEachCandidateDoes) {
    const MethodHarness harness("consensus", "auto", random_structure(1));
    Random random(5);
    for (int trial = 0; trial < 5; ++trial) {
        std::vector<DescriptorPointer> kept;
        std::vector<const Descriptor*> candidates;
        for (int place = 0; place < 8; ++place)
            candidates.push_back(
                kept.emplace_back(harness.describe(random_structure(10 * trial + place))).get());
        const Pose2 motion{random.uniform(-5, 5), random.uniform(-5, 5), random.uniform(0, 360)};
        const DescriptorPointer query =
            harness.describe(seen_from(motion, random_structure(10 * trial + 6)));
        const std::vector<Comparison> all = harness.method().compare_candidates(*query, candidates);
        EXPECT_EQ(std::ranges::min_element(all, {}, &Comparison::rank_by) - all.begin(), 6);
        EXPECT_EQ(all[6].distance,
                  harness.method().compare(*query, *candidates[6], nullptr).distance);
        EXPECT_GE(std::ranges::count(all, 3.0, &Comparison::distance), 4);
    }
}

TEST(Consensus, AutoJoinsNarrowScansAndSparseOnesUnderARoofIfItHasOdometry) {
    const auto joins = [](const char* method, const ScanProfile& profile,
                          bool has_odometry = true) {
        return ResolvedConfig(user_config_of(method, "auto", {}),
                              {.profile = profile, .can_gather = has_odometry})
            .values[kImitate];
    };
    const ScanProfile sparse_roofed{.points = 1500, .reach_m = 20, .ceiling_m = 5};
    EXPECT_TRUE(joins("consensus", sparse_roofed));
    EXPECT_TRUE(joins("consensus", {.points = 20'000, .reach_m = 50, .view_deg = 70}));
    EXPECT_FALSE(joins("consensus", sparse_roofed, false));
    EXPECT_FALSE(joins("ring", sparse_roofed));
    EXPECT_FALSE(joins("consensus", {.points = 1500, .reach_m = 20}));
    EXPECT_FALSE(joins("consensus", {.points = 20'000, .reach_m = 20, .ceiling_m = 5}));
}

}  // namespace
}  // namespace loopscope::test
