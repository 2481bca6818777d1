#include <fmt/format.h>

#include "core/base/random.h"
#include "core/check/checked_study.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Finding range_finding(const fs::path& folder) {
    Job job;
    const Drive drive = read_drive({folder});
    return find_issues(drive, survey_and_try(drive, {}, job), {}).back();
}

/// What a drone sees of a town of flat roofs, 6 m high, from 9 m up.
Cloud roofs_below(const Pose& drone, Random& random) {
    Cloud cloud;
    while (cloud.size() < 6000) {
        const Eigen::Vector3d point(random.uniform(-14, 14), random.uniform(-14, 14), 0);
        const Eigen::Array3d plot = ((drone * point) / 3).array().floor();
        const bool is_built =
            std::fmod(std::abs(std::sin(12.99 * plot.x() + 78.23 * plot.y())) * 43758.5, 1) < 0.4;
        if (point.norm() < 14)
            cloud.push_back({static_cast<float>(point.x()), static_cast<float>(point.y()),
                             is_built ? -3.F : -9.F, 0});
    }
    return cloud;
}

TEST(FixTrial, ADroneOverRoofsIsNotToldToUseIndoor) {
    const Scratch scratch;
    Random random(1);
    std::string rows;
    for (int scan = 0; scan < 60; ++scan) {
        const Pose drone = to_pose({3.0 * scan, 0, 0});
        scratch.write(fmt::format("scans/{:02}.bin", scan),
                      as_kitti_bin(roofs_below(drone, random)));
        rows += to_kitti_row(drone);
    }
    scratch.write("poses.txt", rows);
    const Finding finding = range_finding(scratch.path());
    EXPECT_FALSE(finding.fix);
    EXPECT_THAT(finding.message, mentions("--preset indoor", "not advised"));
}

TEST(FixTrial, AnOfficeIs) {
    const Scratch scratch;
    EXPECT_THAT(range_finding(write_block_drive(scratch / "office", "rounds")).sentence(),
                mentions("To mend it: --preset indoor"));
}

}  // namespace
}  // namespace loopscope::test
