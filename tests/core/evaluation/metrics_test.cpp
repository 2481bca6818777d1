#include "core/evaluation/metrics.h"

#include <gmock/gmock.h>

#include <span>

namespace loopscope::test {
namespace {

Loop right(double distance) {
    return {.match = 0, .distance = distance, .is_revisit = true, .is_true = true, .true_rank = 1};
}

Loop wrong(double distance, int true_rank = 0) {
    return {.match = 0, .distance = distance, .is_revisit = true_rank > 0, .true_rank = true_rank};
}

// Five revisits: three found, one outranked (its true place is third) and one with no candidate.
//
//   threshold  true  false  precision  recall  F1 = 2·true / (accepted + 5)
//      0.1       1     0       1        0.2     2/6
//      0.2       2     0       1        0.4     4/7
//      0.3       2     1      2/3       0.4     4/8
//      0.4       3     1      3/4       0.6     6/9
//      0.5       3     2      3/5       0.6     6/10
//
// AUC = 0.4·1 + 0.2·(2/3 + 3/4)/2 = 13/24.
const std::vector<Loop> kWorked = {right(0.4),    wrong(0.5), right(0.1), {.is_revisit = true},
                                   wrong(0.3, 3), right(0.2), {}};

TEST(Metrics, WhereTheSurestLoopIsFalseAndNegativeFullPrecisionAcceptsNothing) {
    const Metrics metrics =
        compute_metrics({{.match = 0, .distance = -7},
                         {.match = 0, .distance = -3, .is_revisit = true, .is_true = true}});
    EXPECT_EQ(metrics.at(metrics.full_precision.threshold).false_loops, 0);
}

TEST(Metrics, OfTheWorkedCase) {
    const Metrics metrics = compute_metrics(kWorked);
    EXPECT_EQ(metrics.keyframes, 7);
    EXPECT_EQ(metrics.revisits, 5);
    EXPECT_EQ(metrics.curve.size(), 5);
    EXPECT_DOUBLE_EQ(metrics.best_f1.f1(), 6.0 / 9);
    EXPECT_EQ(metrics.best_f1.threshold, 0.4);
    EXPECT_DOUBLE_EQ(metrics.full_precision.recall(), 0.4);
    EXPECT_DOUBLE_EQ(metrics.auc, 13.0 / 24);
    EXPECT_THAT(std::span(metrics.recall_at_n).first(4), testing::ElementsAre(0.6, 0.6, 0.8, 0.8));
}

TEST(Metrics, AThresholdAcceptsItsOwnValue) {
    const Metrics metrics = compute_metrics(kWorked);
    EXPECT_DOUBLE_EQ(metrics.at(0.3).precision(), 2.0 / 3);
    EXPECT_DOUBLE_EQ(metrics.at(0.29).precision(), 1);
    EXPECT_EQ(metrics.at(0).recall(), 0);
    EXPECT_EQ(outcome_of(right(0.3), 0.3), Outcome::true_loop);
    EXPECT_EQ(outcome_of(right(0.3), 0.29), Outcome::missed);
    EXPECT_EQ(outcome_of(wrong(0.3, 2), 0.3), Outcome::false_loop);
    EXPECT_EQ(outcome_of(wrong(0.3, 2), 0.29), Outcome::missed);
    EXPECT_EQ(outcome_of(wrong(0.3), 0.29), Outcome::no_loop);
    EXPECT_EQ(outcome_of({}, 1), Outcome::no_loop);
}

TEST(Metrics, LenientRecallForgetsARevisitThatGotAFalseLoop) {
    const Metrics metrics = compute_metrics(kWorked, true);
    EXPECT_DOUBLE_EQ(metrics.at(0.2).recall(), 2.0 / 5);
    EXPECT_DOUBLE_EQ(metrics.at(0.4).recall(), 3.0 / 4);
    EXPECT_DOUBLE_EQ(metrics.best_f1.f1(), 3.0 / 4);
    EXPECT_DOUBLE_EQ(metrics.strict_max_f1, 6.0 / 9);
}

TEST(Metrics, NoThresholdSeparatesEqualDistances) {
    const Metrics metrics = compute_metrics({right(0.1), wrong(0.1)});
    EXPECT_EQ(metrics.full_precision.recall(), 0);
    EXPECT_DOUBLE_EQ(metrics.best_f1.f1(), 2.0 / 3);
    EXPECT_DOUBLE_EQ(metrics.auc, 0.5);
}

TEST(Metrics, WithoutRevisitsAllAreZeroAndNoneIsNan) {
    const Metrics metrics = compute_metrics({wrong(0.1), {}});
    EXPECT_EQ(metrics.best_f1.f1(), 0);
    EXPECT_EQ(metrics.auc, 0);
    EXPECT_EQ(metrics.recall_at_1_percent, 0);
    EXPECT_FALSE(metrics.pose_success_rate);
}

TEST(Metrics, OnePercentFollowsEachQuerysDatabase) {
    std::vector<Loop> loops(4, wrong(0.1, 3));
    loops[0].database_size = 10;   // 1 candidate
    loops[1].database_size = 249;  // 2
    loops[2].database_size = 250;  // 3
    loops[3].database_size = 900;  // 9
    EXPECT_EQ(compute_metrics(loops).recall_at_1_percent, 0.5);
}

TEST(Metrics, PosesAreJudgedOnTrueMatchesOnly) {
    const Pose reference = to_pose({10, 0, 179});
    const auto with_pose = [&](Loop loop, const Pose2& estimate) {
        loop.pose = PoseEstimate{to_pose(estimate)};
        loop.error = pose_error(to_pose(estimate), reference);
        return loop;
    };
    const Metrics metrics =
        compute_metrics({with_pose(right(1), {10, 1, -179}),  // 1 m, 2°: a success
                         with_pose(right(1), {13, 4, 179}),   // 5 m, 0°
                         with_pose(right(1), {10, 0, 169}),   // 0 m, 10°
                         right(1),                            // no pose: a failure
                         with_pose(wrong(1), {99, 0, 0})});
    EXPECT_EQ(metrics.pose_success_rate, 0.25);
    const Spread translation = metrics.translation_error_m.value_or(Spread{});
    EXPECT_NEAR(translation.mean, 2, 1e-9);
    EXPECT_NEAR(translation.median, 1, 1e-9);
    EXPECT_NEAR(translation.deviation, std::sqrt(14.0 / 3), 1e-9);
    EXPECT_NEAR(metrics.rotation_error_deg.value_or(Spread{}).mean, 4, 1e-9);
}

TEST(Metrics, YawAndTranslationSucceedApart) {
    const auto with_error = [](PoseError error, bool has_translation) {
        Loop loop = right(0.1);
        loop.pose = PoseEstimate{Pose::Identity(), has_translation};
        loop.error = error;
        return loop;
    };
    const Metrics full = compute_metrics({with_error({1, 1}, true), with_error({3, 1}, true),
                                          with_error({3, 2}, true), with_error({1, 9}, true)});
    EXPECT_EQ(full.yaw_success_rate, 0.75);
    EXPECT_EQ(full.translation_success_rate, 0.5);
    EXPECT_EQ(full.pose_success_rate, 0.25);

    const Metrics yaw_only =
        compute_metrics({with_error({6, 1}, false), with_error({1, 9}, false)});
    EXPECT_EQ(yaw_only.yaw_success_rate, 0.5);
    EXPECT_EQ(yaw_only.translation_success_rate, std::nullopt);
    EXPECT_TRUE(with_error({6, 1}, false).has_right_pose());
    EXPECT_FALSE(with_error({6, 1}, true).has_right_pose());
}

TEST(Metrics, SuccessByMeanSquaredErrorCountsOnlyVerifiedTrueMatches) {
    const auto verified = [](bool is_true, double mse_m2) {
        return Loop{.match = 0,
                    .fit = FitQuality{.fitness_m2 = mse_m2},
                    .is_revisit = true,
                    .is_true = is_true};
    };
    EXPECT_EQ(compute_metrics({verified(true, 1.5), verified(true, 1.6), verified(false, 0.1)})
                  .mse_success_rate,
              0.5);
    EXPECT_FALSE(
        compute_metrics({{.match = 0, .is_revisit = true, .is_true = true}}).mse_success_rate);
}

}  // namespace
}  // namespace loopscope::test
