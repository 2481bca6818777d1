#include "core/io/drives/stereo_odometry.h"

#include <fmt/format.h>

#include "core/base/number_table.h"
#include "core/base/statistics.h"
#include "core/evaluation/trajectory_error.h"
#include "core/pipeline/store/scan_source.h"
#include "tests/support/real_data.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// A camera that drives along its z axis, `step_m` a keyframe, with ids 0, 2, 4, ….
std::string pose_rows(int first, int count, double step_m = 2) {
    std::string rows;
    for (int i = 0; i < count; ++i)
        rows += fmt::format("{} 1 0 0 0 0 1 0 0 0 0 1 {} \n", 2 * (first + i), -step_m * i);
    return rows;
}

class StereoOdometry : public testing::Test {
protected:
    Drive read(const std::string& poses) const {
        scratch.write("poses_history_file.txt", poses);
        return read_drive({scratch.path()});
    }

    Scratch scratch;
};

TEST_F(StereoOdometry, RealPosesFollowTheGroundTruthAndGiveTheAuthorsKeyframes) {
    SKIP_WITHOUT_REAL_DATA();
    const Drive drive = read_drive({real_data("stereo-odometry/kitti-06")});
    std::vector<int> ids;
    for (const int keyframe : drive.stereo->keyframe_of_scan)
        ids.push_back(drive.stereo->ids[keyframe]);
    std::vector<int> listed;
    for (const NumberRow& row :
         read_number_table(real_data("stereo-odometry/kitti-06/incoming_id_file.txt")))
        listed.push_back(static_cast<int>(row.values[0]));
    EXPECT_EQ(ids.size(), 880);
    EXPECT_EQ(ids, listed);
    EXPECT_LT(trajectory_error_m(drive.odometry, drive.ground_truth.poses), 5);  // over 1.2 km
    std::vector<double> step_errors_m;
    for (std::size_t i = 10; i < ids.size(); ++i) {
        const Pose step = drive.odometry[i - 10].inverse() * drive.odometry[i];
        const Pose truth = drive.ground_truth.poses[i - 10].inverse() * drive.ground_truth.poses[i];
        step_errors_m.push_back((step.translation() - truth.translation()).norm());
        ASSERT_GT(step.translation().x(), 0) << "x is forward";
    }
    EXPECT_LT(median(step_errors_m), 0.3);  // over ten keyframes, about 13 m
    EXPECT_THAT(error_of([&] { ScanSource(drive).read(0, {}); }),
                mentions("pts_history_file.txt", "no such file"));
}

TEST_F(StereoOdometry, PointsArriveInTheScansFrame) {
    // 3 m to the right of the road, 1 m above the camera, and 70 m from the start; then one seen
    // too late.
    scratch.write("pts_history_file.txt", "50 3 -1 70 99.5\n60 nan 0 0 1\n62 0 0 65 7\n");
    const Drive drive = read(pose_rows(0, 32));
    ASSERT_EQ(drive.scans.size(), 2);
    const Scan scan = ScanSource(drive).read(0, {});
    ASSERT_EQ(scan.cloud.size(), 1);
    const Point point = scan.cloud.front();
    EXPECT_EQ(std::tuple(point.x, point.y, point.z, point.intensity), std::tuple(10, -3, 1, 99.5));
    EXPECT_EQ(scan.dropped, 1);
}

TEST_F(StereoOdometry, ARestartEmptiesTheListButAReturnToTheOriginDoesNot) {
    scratch.write("pts_history_file.txt", "68 0 0 70 1\n130 0 0 61 2\n");
    const Drive restarted = read(pose_rows(0, 35) + pose_rows(35, 33));
    EXPECT_EQ(restarted.scans.size(), 5 + 3);
    EXPECT_THAT(restarted.warnings, testing::ElementsAre(mentions("1 restart")));
    EXPECT_EQ(ScanSource(restarted).read(5, {}).cloud.size(), 1);

    std::string there_and_back = pose_rows(0, 20);
    for (int i = 20; i < 45; ++i)
        there_and_back += fmt::format("{} 1 0 0 0 0 1 0 0 0 0 1 {}\n", 2 * i, -2 * (38 - i));
    EXPECT_EQ(read(there_and_back).scans.size(), 15);
}

TEST_F(StereoOdometry, GpsGivesPlacesAndTheTracksHeading) {
    std::string gps;
    for (int id = 0; id < 80; ++id) gps += fmt::format("{} 620000.25 -110\n", 5735000 + id);
    scratch.write("gps.txt", gps);
    const Pose pose = read(pose_rows(0, 32)).ground_truth.poses.at(0);
    EXPECT_EQ(pose.translation(), Eigen::Vector3d(620000.25, 5735060, 110));
    EXPECT_NEAR(to_planar(pose).yaw_deg, 90, 1e-9);
}

TEST_F(StereoOdometry, DamageNamesTheFileAndTheFix) {
    EXPECT_THAT(error_of([&] { read(pose_rows(0, 20)); }),
                mentions("poses_history_file.txt", "longer run"));
    EXPECT_THAT(error_of([&] { read(pose_rows(0, 20) + pose_rows(0, 20)); }),
                mentions("line 21", "ids must rise"));
    EXPECT_THAT(error_of([&] { read("1 0 0 0 0 1 0 0 0 0 1 0\n"); }),
                mentions("line 1", "12 values", "13"));
    scratch.write("gt.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n");
    EXPECT_THAT(error_of([&] { read(pose_rows(0, 32)); }), mentions("gt.txt", "1 pose", "62"));
    scratch.write("pts_history_file.txt", "0 1 2 3 4\n2 1 2");
    EXPECT_THAT(error_of([&] { read(pose_rows(0, 32)); }),
                mentions("pts_history_file.txt, line 2", "cut off"));
}

}  // namespace
}  // namespace loopscope::test
