#include <fmt/format.h>

#include "core/base/random.h"
#include "core/check/checked_study.h"
#include "core/io/poses/geodetic.h"
#include "core/io/reading.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/study/correction.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::Contains;
using testing::Not;

// Where the equator meets a zone's central meridian, a degree is this many metres of UTM.
constexpr double kNorthMPerDeg = 0.9996 * 110'574.276;
constexpr double kEastMPerDeg = 0.9996 * 111'319.491;

Eigen::Vector3d geodetic_of(const Eigen::Vector3d& place) {
    return {(place.y() + 500) / kNorthMPerDeg, 9 + place.x() / kEastMPerDeg, place.z()};
}

/// The block's lap in a bag, with an odometry that has its own origin and reads 3 % long.
class Gnss : public testing::Test {
protected:
    DriveSource write_bag(double noise_m) {
        Random random(1);
        std::vector<BagMessage> messages;
        for (std::size_t i = 0; i < lap.scans.size(); ++i) {
            Pose odometry = to_pose({5, 5, 130}) * lap.poses[i];
            odometry.translation() *= 1.03;
            const Eigen::Vector3d noise(random.noise(noise_m), random.noise(noise_m), 0);
            messages.push_back(make.cloud("/points", stamp_of_scan(i), "lidar", lap.scans[i]));
            messages.push_back(make.pose("/odom", stamp_of_scan(i), {"odom", "lidar", odometry}));
            messages.push_back(make.fix("/fix", stamp_of_scan(i),
                                        geodetic_of(lap.poses[i].translation() + noise), 0,
                                        noise_m * noise_m));
            messages.push_back(make.fix("/fix", stamp_of_scan(i) + 1, {1, 9, 0}, -1));
        }
        return {scratch.write("a.mcap", mcap(messages, ""))};
    }

    const PlainDrive& lap = plain_lap();
    Messages make{true};
    Scratch scratch;
    Job job;
};

TEST_F(Gnss, FixesJudgePlacesAndNotPoses) {
    for (const double noise_m : {0.03, 2.0}) {
        const auto study = open_checked_study({write_bag(noise_m)}, job);
        ASSERT_EQ(study->drive().ground_truth.projection, "UTM zone 32N (EPSG:32632)");
        const Result result = study->run(study->resolve({}), job);
        EXPECT_GT(result.metrics.best_f1.f1(), 0.9);
        EXPECT_FALSE(result.metrics.pose_success_rate);
        EXPECT_EQ(result.reference_doubt, "");
        EXPECT_THAT(study->data_warnings().problems, testing::IsEmpty());
    }
}

TEST_F(Gnss, OnRequestFixesPutTheTrajectoryIntoUtm) {
    const auto study = open_study({write_bag(1)}, job);
    const Result result = study->run(study->resolve({}), job);
    const GraphLoops loops = confirmed_edges(*study, result, threshold_of(result));
    const Correction placed =
        correct_odometry(*study, loops, ParameterValues().set(kUseFixes, true), job, result.drift);
    for (std::size_t i = 0; i < lap.poses.size(); ++i) {
        const PoseError error =
            pose_error(placed.poses[i], Eigen::Translation3d(500'000, 500, 0) * lap.poses[i]);
        ASSERT_LT(error.translation_m, 0.7) << i;
        ASSERT_LT(error.rotation_deg, 1.5) << i;
    }
    EXPECT_LT(correct_odometry(*study, loops, {}, job, result.drift).poses[0].translation().norm(),
              100);
}

TEST_F(Gnss, ATableKeepsOnlyItsFixesWithTheirDeviations) {
    const Trajectory fixes = read_trajectory(scratch.write(
        "a.csv",
        "%time,field.status.status,field.latitude,field.longitude,field.altitude,field.position_"
        "covariance0\n"
        "1,-1,5.0,9.0,0,0\n2,0,-0.001,9.0,7,4\n3,0,0.0,0.0,0,0\n4,2,0.001,9.0,7,0.25\n5,0,,,,0\n"));
    ASSERT_EQ(fixes.poses.size(), 2);
    EXPECT_THAT(fixes.deviations_m, testing::ElementsAre(2, 0.5));
    EXPECT_NEAR(fixes.poses[0](0, 3), 500'000, 1e-3);
    EXPECT_NEAR(fixes.poses[1](1, 3) - fixes.poses[0](1, 3), 0.002 * kNorthMPerDeg, 1e-3);
    EXPECT_THAT(fixes.warnings, Contains(mentions("3 rows with no fix")));
}

TEST(Utm, ALocalFramePointsNorthAlongItsMeridian) {
    const UtmZone zone({60, 11.5});
    const Pose here = zone.local_frame_at({60, 11.5}).value_or(Pose::Identity());
    const Pose north = zone.local_frame_at({60.001, 11.5}).value_or(Pose::Identity());
    EXPECT_LT(((here.inverse() * north).translation() - Eigen::Vector3d(0, 111.4, 0)).norm(), 0.1);
}

TEST(NoisyTrack, AStopComesToRestAndACornerStays) {
    Random random(2);
    std::vector<Pose> truth;
    std::vector<Pose> noisy;
    for (int i = 0; i < 1200; ++i) {
        truth.push_back(to_pose({std::min(i, 100) * 1.0, std::max(i - 1100, 0) * 1.0, 0}));
        noisy.push_back(truth.back() * to_pose({random.noise(1.5), random.noise(1.5), 0}));
    }
    EXPECT_NEAR(jitter_m(noisy), 1.5, 0.15);
    const std::vector<Pose> steady = steadied(noisy, 1.5);
    EXPECT_LT(select_keyframes(steady, 2).size(), 2 * select_keyframes(truth, 2).size());
    for (std::size_t i = 0; i < truth.size(); ++i)
        ASSERT_LT(pose_error(steady[i], truth[i]).translation_m, 6) << i;
}

class NoisyReference : public WrittenLap {};

TEST_F(NoisyReference, AfterALongStopIsNotTakenForOtherUnits) {
    constexpr std::size_t kStopped = 200;
    Random random(3);
    std::string rows;
    for (std::size_t i = 0; i < kStopped + kScans; ++i) {
        const std::size_t scan = std::max(i, kStopped) - kStopped;
        Cloud thinned;
        for (std::size_t point = 0; point < lap.scans[scan].size(); point += 3)
            thinned.push_back(lap.scans[scan][point]);
        scratch.write(fmt::format("scans/{:04}.bin", i), as_kitti_bin(thinned));
        rows += to_kitti_row(lap.poses[scan] * to_pose({random.noise(1.5), random.noise(1.5), 0}));
    }
    scratch.write("poses.txt", rows);
    Job job;
    const Drive drive = open();
    for (const Finding& finding : find_issues(drive, survey_drive(drive, {}, job), {}))
        EXPECT_THAT(finding.sentence(),
                    Not(testing::AnyOf(mentions("poses.unit"), mentions("diverged"))));
}

}  // namespace
}  // namespace loopscope::test
