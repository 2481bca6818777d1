#include "core/evaluation/gates.h"
#include "core/pipeline/loop_registration.h"
#include "core/registration/fit_quality.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(Verification, FitOfAKnownShift) {
    Cloud wall;
    for (int column = 0; column < 200; ++column)
        wall.push_back({0.1F * static_cast<float>(column), 5, static_cast<float>(column % 2)});
    const Cloud half_elsewhere = joined(wall, seen_from({0, 30, 0}, wall));
    const FitQuality fit =
        measure_fit(Structure(half_elsewhere), Structure(wall), to_pose({0, 0.2, 0}));
    EXPECT_DOUBLE_EQ(fit.overlap, 0.5);
    EXPECT_NEAR(fit.inlier_rmse_m, 0.2, 1e-4);
    EXPECT_LT(fit.constraint, kCorridorConstraint);
    EXPECT_NEAR(std::sin(to_radians(fit.weak_axis_deg)), 0, 0.02);

    const Cloud place = random_structure(1);
    EXPECT_GT(measure_fit(Structure(place), Structure(place), Pose::Identity()).constraint, 0.2);
}

TEST(Verification, GicpFindsAKnownMotion) {
    const Pose2 truth{3, -2, 140};
    const Cloud place = joined(random_structure(2), flat_ground(1.8F));
    ParameterValues settings;
    settings.set(kRefineMethod, "gicp");
    settings.set(kRefineVoxel, 0.5);
    const Job job;
    const IcpResult result =
        refine_pair({seen_from(truth, place)}, {place}, to_pose({3.4, -2.3, 141}), settings, job);
    const PoseError error = pose_error(result.T_target_source, to_pose(truth));
    EXPECT_LT(error.translation_m, 0.05);
    EXPECT_LT(error.rotation_deg, 0.2);
}

TEST(Verification, EachGateRejectsItsOwnKindOfLoop) {
    const auto loop = [](int query, int match, double offset_m, FitQuality fit) {
        return Loop{.query = query,
                    .match = match,
                    .pose = PoseEstimate{to_pose({offset_m, 0, 0})},
                    .fit = fit};
    };
    const std::vector<Loop> loops = {loop(10, 0, 1, {0.9, 0, 0.1}), loop(11, 1, 1, {0.2, 0, 0.1}),
                                     loop(12, 2, 1, {0.9, 0, 5}), loop(13, 3, 8, {0.9, 0, 0.1}),
                                     loop(14, 9, 1, {0.9, 0, 0.1})};
    std::vector<Pose> odometry(15, Pose::Identity());
    odometry[12] = to_pose({100, 0, 0});
    const auto rejected_by = [&](const ParameterSpec& gate, const Value& limit) {
        ParameterValues settings;
        settings.set(gate, limit);
        std::vector<Loop> gated = loops;
        apply_gates(gated, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, odometry, settings);
        std::vector<int> queries;
        for (const Loop& each : gated) {
            if (each.rejection && each.rejection->gate == &gate) queries.push_back(each.query);
        }
        return queries;
    };
    using testing::ElementsAre;
    EXPECT_THAT(rejected_by(kGateOverlap, 0.5), ElementsAre(11));
    EXPECT_THAT(rejected_by(kGateFitness, 1.0), ElementsAre(12));
    EXPECT_THAT(rejected_by(kGateOffset, 5.0), ElementsAre(13));
    EXPECT_THAT(rejected_by(kGateOdometry, 50.0), ElementsAre(12));
    EXPECT_THAT(rejected_by(kGateAgreement, 2), ElementsAre(10, 14));
    EXPECT_THAT(rejected_by(kGateOffset, 0.0), testing::IsEmpty());
}

}  // namespace
}  // namespace loopscope::test
