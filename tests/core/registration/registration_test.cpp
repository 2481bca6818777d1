#include "core/evaluation/loop.h"

#include "core/pipeline/loop_registration.h"
#include "core/registration/icp_3d.h"
#include "core/registration/nicp_2d.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Cloud2 flattened(const Cloud& cloud) {
    return loopscope::flattened(cloud, 0.2);
}

TEST(Nicp2d, RecoversAKnownPose) {
    const Pose2 truth{1.2, -0.8, 219};
    const Cloud map = random_structure(1);
    const NicpResult result =
        Nicp2d(flattened(map)).align(flattened(seen_from(truth, map)), {0, 0, 216}, {});
    const PoseError error = pose_error(to_pose(result.T_target_source), to_pose(truth));
    EXPECT_LT(error.translation_m, 0.03);
    EXPECT_LT(error.rotation_deg, 0.1);
    EXPECT_GT(result.inlier_share, 0.99);
}

TEST(Nicp2d, TheRobustFormIgnoresWhatOnlyOneScanSees) {
    const Pose2 truth{1.5, 1, 2};
    const Cloud map = random_structure(1);
    const Cloud2 source = flattened(seen_from(truth, joined(map, random_structure(2))));
    Nicp2d nicp(flattened(map));
    const auto error_m = [&](bool robust) {
        const NicpResult result = nicp.align(source, {}, {.iterations = 40, .robust = robust});
        return pose_error(to_pose(result.T_target_source), to_pose(truth)).translation_m;
    };
    EXPECT_LT(error_m(true), 0.04);
    EXPECT_GT(error_m(false), 0.08);
}

TEST(Nicp2d, WithNoPairsInReachTheGuessStands) {
    const NicpResult result = Nicp2d({{100, 0}, {100, 1}}).align({{0, 0}, {0, 1}}, {1, 2, 3}, {});
    EXPECT_NEAR(result.T_target_source.y, 2, 1e-9);
    EXPECT_EQ(result.inlier_share, 0);
}

TEST(Icp3d, RecoversAllSixDegreesOfFreedom) {
    const Pose truth = to_pose({3, -2, 40}) * Eigen::Translation3d(0, 0, 0.1) *
                       Eigen::AngleAxisd(0.01, Eigen::Vector3d::UnitX());
    const Cloud map = random_structure(1);
    const IcpResult result = refine_pair({transformed(map, truth.inverse())}, {map},
                                         to_pose({3.2, -2.1, 41}), {}, Job());
    EXPECT_TRUE(result.converged);
    const Pose residual = result.T_target_source.inverse() * truth;
    EXPECT_LT(residual.translation().norm(), 0.03);
    EXPECT_LT(Eigen::AngleAxisd(residual.linear()).angle(), 0.002);
}

TEST(Icp3d, ReportsFailureAndCanBeCancelled) {
    const Cloud map = random_structure(1);
    Job job;
    EXPECT_FALSE(refine_pair({map}, {map}, to_pose({500, 0, 0}), {}, job).converged);
    job.cancel();
    EXPECT_THROW(refine_pair({map}, {map}, Pose::Identity(), {}, job), Cancelled);
}

}  // namespace
}  // namespace loopscope::test
