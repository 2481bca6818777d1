#include <gmock/gmock.h>

#include "core/registration/icp_3d.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

RegistrationScan ready_to_register(const Cloud& structure) {
    return RegistrationScan(
        {.cloud = joined(structure, flat_ground(1.8F)), .structure_size = structure.size()});
}

TEST(LoopRegistration, FindsThePoseFromAsLittleAsTheMethodGives) {
    const Pose2 truth{4, -3, 140};
    const RegistrationScan match = ready_to_register(random_structure(1));
    const RegistrationScan query = ready_to_register(seen_from(truth, random_structure(1)));
    const std::vector<std::optional<PoseEstimate>> estimates = {
        PoseEstimate{to_pose({4.5, -2.6, 142})}, PoseEstimate{to_pose({0, 0, 136}), false},
        std::nullopt};
    for (const std::optional<PoseEstimate>& estimate : estimates) {
        const Registration fit = register_pair(query, match, estimate, {}, Job());
        const PoseError error = pose_error(fit.T_match_query, to_pose(truth));
        EXPECT_LT(error.translation_m, 0.1);
        EXPECT_LT(error.rotation_deg, 0.3);
        EXPECT_TRUE(fit.is_distinct());
    }
}

TEST(LoopRegistration, AnotherPlaceAndACorridorAreNotDistinct) {
    const RegistrationScan place = ready_to_register(random_structure(1));
    EXPECT_FALSE(
        register_pair(ready_to_register(random_structure(2)), place, {}, {}, Job()).is_distinct());

    Cloud walls;
    for (int along = -200; along <= 200; ++along) {
        for (int up = 0; up < 15; ++up) {
            for (const float y : {-3.1F, 4.1F})
                walls.push_back(
                    {0.2F * static_cast<float>(along), y, 0.2F * static_cast<float>(up) - 1});
        }
    }
    const RegistrationScan corridor = ready_to_register(walls);
    const Registration fit =
        register_pair(corridor, corridor, PoseEstimate{Pose::Identity()}, {}, Job());
    EXPECT_GT(fit.overlap, 0.9);
    EXPECT_GT(fit.second_peak.share, 0.9);
    EXPECT_LT(measure_fit(corridor.structure, corridor.structure, Pose::Identity()).constraint,
              0.15);
}

TEST(LoopRegistration, TheVerifyStageAndAVerdictMeasureOneOverlap) {
    const Cloud place = random_structure(1);
    const Cloud seen = seen_from({2, 1, 30}, joined(place, random_structure(2)));
    const PreparedScan query{joined(seen, flat_ground(1.8F)), seen.size()};
    const PreparedScan match{joined(place, flat_ground(1.8F)), place.size()};
    const IcpResult refined = refine_pair(
        query, match, to_pose({2, 1, 30}),
        ParameterValues().set(kRefineMethod, "fast-gicp").set(kRefineVoxel, 0.5), Job());
    EXPECT_THAT(refined.fit.overlap, testing::AllOf(testing::Gt(0.3), testing::Lt(0.9)));
    EXPECT_DOUBLE_EQ(
        overlap_under(RegistrationScan(query), RegistrationScan(match), refined.T_target_source),
        refined.fit.overlap);
}

TEST(LoopRegistration, TheFastGicpAgreesWithPclInAllSixDirections) {
    const Cloud target = joined(random_structure(3), flat_ground(1.8F));
    const Pose truth = from_euler({0.4, -0.3, 0.2}, {0.01, -0.015, 0.03});
    const Cloud source = transformed(target, truth.inverse());
    for (const char* method : {"fast-gicp", "gicp"}) {
        const IcpResult result =
            refine_pair({source}, {target}, Pose::Identity(),
                        ParameterValues().set(kRefineMethod, method).set(kRefineVoxel, 0.4), Job());
        EXPECT_TRUE(result.converged) << method;
        EXPECT_LT((result.T_target_source.translation() - truth.translation()).norm(), 0.03)
            << method;
        EXPECT_LT((result.T_target_source.linear() - truth.linear()).norm(), 0.003) << method;
    }
}

}  // namespace
}  // namespace loopscope::test
