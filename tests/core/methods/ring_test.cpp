#include <gmock/gmock.h>
#include <hwy/targets.h>

#include "core/methods/ring/translation.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

MethodHarness ring_bench(const std::vector<std::string>& more = {}) {
    std::vector<std::string> assignments = {"ground.removal=none", "ring.range_m=40"};
    assignments.insert(assignments.end(), more.begin(), more.end());
    return {"ring", "paper", random_structure(1), assignments};
}

TEST(Ring, TheSimilarityIsEquation7OnTheTracedImages) {
    const PairInspection pair =
        ring_bench().inspect(seen_from({4, 1, 70}, random_structure(1)), random_structure(1));
    const auto standardised = [](const InspectedScan& scan) {
        const Image magnitudes = scan.trace.images.back().pixels.exp() - 1;
        const Image centred = magnitudes - magnitudes.mean();
        return Image(centred / centred.matrix().norm());
    };
    const Image query = standardised(pair.query);
    const Image match = standardised(pair.match);
    float best = -1;
    for (int shift = 0; shift < 60; ++shift) {
        float sum = 0;
        for (int angle = 0; angle < 60; ++angle)
            sum += (query.row(angle) * match.row((angle + shift) % 60)).sum();
        best = std::max(best, sum);
    }
    EXPECT_NEAR(pair.comparison.distance, 1 - best, 1e-4);
}

TEST(Ring, TheBatchedSearchAgreesWithComparingOneByOne) {
    for (const std::vector<std::string>& settings : {std::vector<std::string>{},
                                                     {"ring.variant=plain"},
                                                     {"ring.angles=15", "ring.bev_size=33"}}) {
        const MethodHarness harness = ring_bench(settings);
        const auto index = harness.method().make_index();
        std::vector<DescriptorPointer> entries;
        for (int seed = 0; seed < 40; ++seed)
            index->add(entries.emplace_back(harness.describe(random_structure(seed))));
        const DescriptorPointer query =
            harness.describe(seen_from({0.5, 0, 219}, random_structure(21)));
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            const std::vector<Neighbour> found = index->shortlist(*query, 99, 35);
            ASSERT_EQ(found.size(), 35);
            EXPECT_EQ(found[0].entry, 21);
            for (const auto& [entry, distance] : found) {
                EXPECT_NEAR(distance,
                            harness.method().compare(*query, *entries[entry], nullptr).distance,
                            1e-4);
            }
        }
        hwy::SetSupportedTargetsForTest(0);
    }
}

TEST(Ring, TiRingIgnoresATranslationThatBreaksThePlainVariant) {
    const Cloud map = random_structure(1);
    const Cloud moved = seen_from({6, -3.5, 219}, map);
    const MethodHarness plain = ring_bench({"ring.variant=plain"});
    EXPECT_LT(ring_bench().distance(moved, map),
              0.2 * ring_bench().distance(random_structure(2), map));
    EXPECT_GT(plain.distance(moved, map), 0.7 * plain.distance(random_structure(2), map));
    EXPECT_LT(plain.error(seen_from({0.5, 0, 219}, map), map, {0.5, 0, 219}).rotation_deg, 1.5);
}

TEST(Ring, TheHalfTurnAmbiguityIsResolved) {
    const Cloud map = random_structure(1);
    for (const double yaw_deg : {39.0, 219.0, 0.0, 180.0}) {
        const Pose2 truth{6, -3.5, yaw_deg};
        const PoseError error = ring_bench().error(seen_from(truth, map), map, truth);
        EXPECT_LT(error.translation_m, 0.4) << yaw_deg;
        EXPECT_LT(error.rotation_deg, 1.5) << yaw_deg;
    }
}

TEST(Ring, TheSinusoidSurvivesHalfItsRowsLockingOnWrongPeaks) {
    std::vector<double> shifts;
    for (int row = 0; row < 60; ++row) {
        const double angle = to_radians(3.0 * row);
        shifts.push_back(row % 2 == 1 ? 20 + row % 7 * 3
                                      : 6 * std::cos(angle) - 3.5 * std::sin(angle));
    }
    const ring::Sinusoid fit = ring::fit_sinusoid(shifts, 1);
    EXPECT_TRUE(fit.t.isApprox(Eigen::Vector2d(6, -3.5), 1e-9));
    for (int row = 0; row < 60; ++row) EXPECT_EQ(fit.is_inlier[row], row % 2 == 0);
}

}  // namespace
}  // namespace loopscope::test
