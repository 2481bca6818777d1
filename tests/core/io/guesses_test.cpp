#include <fmt/format.h>

#include "core/io/drives/scan.h"
#include "core/io/reading.h"
#include "core/preprocess/ground_plane.h"
#include "core/project/open_drive.h"
#include "tests/support/real_data.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

using Guesses = WrittenLap;

TEST_F(Guesses, UnnamedColumnsAreReadAsTheScansShow) {
    write_numbered_scans();
    const auto number = [](std::size_t i) { return std::to_string(i); };
    const auto split_time = [](std::size_t i) {
        return fmt::format("{} {}", 7158 + i / 4, i % 4 * 250'000'000);
    };
    for (const OfScan& row : std::vector<OfScan>{
             [&](auto i) { return place(i) + xyzw(i); }, [&](auto i) { return place(i) + wxyz(i); },
             [&](auto i) { return place(i) + euler(i); },
             [&](auto i) { return seconds(i) + place(i) + wxyz(i); },
             [&](auto i) { return place(i) + xyzw(i) + " " + seconds(i); },
             [&](auto i) { return place(i) + euler(i) + " " + seconds(i); },
             [&](auto i) { return number(i) + place(i) + euler(i) + " " + seconds(i); },
             [&](auto i) { return number(i) + " " + seconds(i) + place(i) + xyzw(i); },
             [&](auto i) { return split_time(i) + place(i) + wxyz(i); }}) {
        SCOPED_TRACE(row(1));
        write_rows("odometry.txt", row);
        const Drive drive = open();
        expect_lap(drive.odometry);
        EXPECT_THAT(drive.warnings, testing::Each(mentions("to fit the scans")));
    }
}

TEST_F(Guesses, ARightReadingIsKeptWithoutAWordAndAChangeIsTold) {
    write_stamped_scans();
    write_rows("poses.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    EXPECT_THAT(open().warnings, IsEmpty());
    write_rows("odometry.txt", [&](auto i) { return seconds(i) + place(i) + wxyz(i); });
    const Drive drive = open();
    expect_lap(drive.ground_truth.poses);
    expect_lap(drive.odometry);
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("odometry.txt", "t x y z qw qx qy qz")));

    Job job;
    const DriveSource untested{.path = scratch.path(),
                               .reading = ParameterValues().set(kTestGuesses, false)};
    EXPECT_THAT(open_drive(untested, job).warnings, IsEmpty());
}

TEST_F(Guesses, ALostLastColumnIsRebuiltAndToldOf) {
    write_stamped_scans();
    write_rows("poses.txt", [&](auto i) {
        const std::string row = seconds(i) + place(i) + xyzw(i);
        return row.substr(0, row.rfind(' '));
    });
    const Drive drive = open();
    expect_lap(drive.ground_truth.poses);
    EXPECT_THAT(drive.warnings, Contains(mentions("qw", "lost")));
}

TEST_F(Guesses, PosesThatNoReadingFitsAreWarnedOf) {
    write_numbered_scans();
    for (std::size_t i = 0; i < kScans; ++i)
        lap.poses[i] = to_pose({1.1 * static_cast<double>(i), 0, 9.0 * static_cast<double>(i)});
    write_rows("odometry.txt", [&](auto i) { return place(i) + xyzw(i); });
    EXPECT_THAT(open().warnings, ElementsAre(mentions("odometry.txt", "do not fit the scans")));
}

TEST_F(Guesses, RowsOutOfOrderAreSortedWhetherOrNotTheScansHaveTimes) {
    write_rows("poses.txt", [&](auto row) {
        const std::size_t i = (row + 17) % kScans;
        return seconds(i) + place(i) + xyzw(i);
    });
    for (const bool has_times : {false, true}) {
        fs::remove_all(scratch / "scans");
        has_times ? write_stamped_scans() : write_numbered_scans();
        const Drive drive = open();
        expect_lap(drive.ground_truth.poses);
        EXPECT_THAT(drive.warnings, ElementsAre(mentions("out of order")));
    }
}

TEST_F(Guesses, FrameNumbersInPlaceOfTimesAreNotTakenForSeconds) {
    write_numbered_scans();
    write_rows("times.txt", [](auto i) { return fmt::format("{}", 0.5 * static_cast<double>(i)); });
    write_rows("poses.txt", [&](auto i) { return fmt::format("{}.0000", i) + place(i) + xyzw(i); });
    expect_lap(open().ground_truth.poses);
}

TEST_F(Guesses, ATrajectoryAboveTheFolderCountsOnlyIfTheScansFitIt) {
    write_numbered_scans("tuesday");
    write_rows("poses_monday.txt", [&](auto i) { return place(kScans - 1 - i) + xyzw(i); });
    const Drive alone = open("tuesday");
    EXPECT_THAT(alone.ground_truth.poses, IsEmpty());
    EXPECT_EQ(alone.name, "tuesday");
    EXPECT_THAT(alone.warnings, ElementsAre(mentions("poses_monday.txt", "not used", "--poses")));

    write_rows("poses_tuesday.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    const Drive placed = open("tuesday");
    expect_lap(placed.ground_truth.poses);
    EXPECT_THAT(placed.warnings, ElementsAre(mentions("poses_tuesday.txt", "fits the scans")));
}

TEST_F(Guesses, ACloudsFrameNameIsTestedBothWays) {
    const auto odometry = [&](std::size_t i) {
        return std::vector{
            Messages{true}.pose("/mapped", stamp_of_scan(i), {"init", "body", lap.poses[i]})};
    };
    const Point point = lap.scans[30][100];
    const auto expect_sensor_frame = [&](const std::string& name, const char* warning) {
        const Drive drive = open(name);
        expect_lap(drive.ground_truth.poses);
        EXPECT_NEAR(read_scan(drive, 30).cloud[100].y, point.y, 1e-3);
        EXPECT_THAT(drive.warnings, ElementsAre(mentions(warning, "input.frame")));
    };
    scratch.write("a.mcap", mcap(bag_messages("init", odometry), ""));
    expect_sensor_frame("a.mcap", "only as the sensor's own");
    for (std::size_t i = 0; i < kScans; ++i) lap.scans[i] = transformed(lap.scans[i], lap.poses[i]);
    scratch.write("b.mcap", mcap(bag_messages("body", odometry), ""));
    expect_sensor_frame("b.mcap", "moved back");
}

TEST_F(Guesses, APoseStampedIsTheVehiclesOrTheSensorsOwn) {
    const Pose T_base_lidar = to_pose({1, 0, 90});
    for (const bool is_own : {false, true}) {
        const std::string name = fmt::format("{}.mcap", is_own);
        scratch.write(
            name,
            mcap(bag_messages("lidar",
                              [&](std::size_t i) {
                                  const Messages make{true};
                                  const Pose pose =
                                      is_own ? lap.poses[i] : lap.poses[i] * T_base_lidar.inverse();
                                  return std::vector{
                                      make.tf("/tf_static", stamp_of_scan(i),
                                              {{"base_link", "lidar", T_base_lidar}}),
                                      make.pose("/pose", stamp_of_scan(i), {"map", "", pose})};
                              }),
                 ""));
        const Drive drive = open(name);
        expect_lap(drive.ground_truth.poses);
        EXPECT_EQ(drive.warnings.size(), is_own ? 1 : 0);
    }
}

struct Mount {
    std::string name;
    double roll_deg;
    double pitch_deg;
    enum class Poses { none, of_sensor, of_vehicle } poses;
};

class SteepMount : public WrittenLap, public testing::WithParamInterface<Mount> {};

TEST_P(SteepMount, IsStoodUprightAndItsWorldLevelled) {
    const Mount& mount = GetParam();
    const Pose T_vehicle_sensor = turn_by(mount.roll_deg, mount.pitch_deg);
    const PlainDrive upright = lap;
    for (std::size_t i = 0; i < kScans; ++i) {
        lap.scans[i] = transformed(lap.scans[i], T_vehicle_sensor.inverse());
        if (mount.poses == Mount::Poses::of_sensor)
            lap.poses[i] =
                (upright.poses[0] * T_vehicle_sensor).inverse() * lap.poses[i] * T_vehicle_sensor;
    }
    write_numbered_scans();
    if (mount.poses != Mount::Poses::none)
        write_rows("poses.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });

    const Drive drive = open();
    EXPECT_THAT(drive.warnings, Contains(mentions("turned upright")));
    EXPECT_THAT(drive.warnings, testing::Not(Contains(mentions("do not fit"))));
    const auto ground = fit_ground_plane(read_scan(drive, 20).cloud);
    ASSERT_TRUE(ground);
    EXPECT_LT(ground->tilt_deg(), 1.5);
    EXPECT_NEAR(ground->height_m, 1.5, 0.1);
    if (mount.poses == Mount::Poses::none) return;
    EXPECT_NEAR(drive.ground_truth.poses.back()(2, 3), drive.ground_truth.poses[0](2, 3), 1);
    // A point of the last scan lies as far from the start as it does in the upright drive.
    const auto from_start = [](const std::vector<Pose>& poses, const Point& point) {
        return (poses.back() * Eigen::Vector3d(point.x, point.y, point.z) - poses[0].translation())
            .norm();
    };
    EXPECT_NEAR(from_start(drive.ground_truth.poses, read_scan(drive, kScans - 1).cloud[100]),
                from_start(upright.poses, upright.scans.back()[100]), 0.2);
}

INSTANTIATE_TEST_SUITE_P(Lap, SteepMount,
                         testing::Values(Mount{"Rolled", 33, 0, Mount::Poses::of_sensor},
                                         Mount{"Pitched", 0, 60, Mount::Poses::of_sensor},
                                         Mount{"LookingDown", 0, 90, Mount::Poses::of_sensor},
                                         Mount{"OnItsSide", -90, 0, Mount::Poses::of_sensor},
                                         Mount{"UpsideDown", 180, 10, Mount::Poses::of_sensor},
                                         Mount{"Askew", 125, -40, Mount::Poses::none},
                                         Mount{"OnALevelVehicle", 45, 0, Mount::Poses::of_vehicle}),
                         [](const auto& one) { return one.param.name; });

TEST_F(Guesses, ScansWithoutGroundAreNotStoodOnAWallButAreByTheirTurns) {
    for (Cloud& cloud : lap.scans) cloud = without_ground(cloud);
    write_numbered_scans();
    EXPECT_THAT(open().warnings, IsEmpty());

    const Pose T_vehicle_sensor = turn_by(0, 40);
    for (std::size_t i = 0; i < kScans; ++i) {
        lap.scans[i] = transformed(lap.scans[i], T_vehicle_sensor.inverse());
        lap.poses[i] = lap.poses[i] * T_vehicle_sensor;
    }
    write_numbered_scans();
    EXPECT_THAT(open().warnings,
                ElementsAre(mentions("not clear which way is up", "input.pitch_deg")));
    write_rows("odometry.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    const Drive drive = open();
    EXPECT_NEAR(drive.reading[kMountPitch], 40, 2);
    EXPECT_THAT(drive.warnings, Contains(mentions("about which the drive turns")));
}

TEST(RealGuesses, SoundDrivesAreReadAsTheyAre) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* name : {"nclt-campus", "kitti-00-start", "kitti-06-bev", "crop-rows",
                             "hku-handheld/first", "hku-handheld/second"}) {
        Job job;
        EXPECT_THAT(open_drive({real_data(name)}, job).warnings, IsEmpty()) << name;
    }
}

}  // namespace
}  // namespace loopscope::test
