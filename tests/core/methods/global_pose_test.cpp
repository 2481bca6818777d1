#include <gmock/gmock.h>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

struct Case {
    std::string method;
    std::string preset;
    double most_m;
    double most_deg;
};

/// Methods whose pose needs no first guess.
class GlobalPose : public testing::TestWithParam<Case> {};

TEST_P(GlobalPose, RecoversRandomYawsAndOffsetsOfARealScan) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud scan = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    const MethodHarness harness(GetParam().method, GetParam().preset, scan);
    Random random(11);
    for (int trial = 0; trial < 20; ++trial) {
        const Eigen::Vector2d offset =
            Eigen::Rotation2Dd(random.uniform(0, 2 * kPi)) * Eigen::Vector2d(0.5 * (trial + 1), 0);
        const Pose2 truth{offset.x(), offset.y(), random.uniform(-180, 180)};
        const PoseError error = harness.error(seen_from(truth, scan), scan, truth);
        EXPECT_LT(error.translation_m, GetParam().most_m)
            << offset.norm() << " m, " << truth.yaw_deg << "°";
        EXPECT_LT(error.rotation_deg, GetParam().most_deg)
            << offset.norm() << " m, " << truth.yaw_deg << "°";
    }
}

// With the paper's six orientations a patch can be turned 15° wrong, so its own limits apply there.
INSTANTIATE_TEST_SUITE_P(
    Methods, GlobalPose,
    testing::Values(Case{"consensus", "auto", 0.3, 0.5}, Case{"ring", "paper", 1.5, 3},
                    Case{"ring", "auto", 1.5, 3}, Case{"bvmatch", "paper", 2, 5},
                    Case{"bvmatch", "auto", 0.5, 1}),
    [](const auto& test) { return test.param.method + "_" + test.param.preset; });

}  // namespace
}  // namespace loopscope::test
