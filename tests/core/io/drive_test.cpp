#include "core/io/drives/drive.h"

#include <fmt/format.h>

#include "core/io/poses/extrinsic.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class DriveTest : public testing::Test {
protected:
    void add_scans(const fs::path& folder, const std::vector<std::string>& names) const {
        for (const std::string& name : names)
            scratch.write(folder / name, as_kitti_bin({{1, 2, 3}}));
    }

    /// Poses `step_m` apart along x.
    static std::string straight_poses(int count, double step_m = 1) {
        std::string rows;
        for (int i = 0; i < count; ++i) rows += to_kitti_row(to_pose({step_m * i, 0, 0}));
        return rows;
    }

    static std::vector<double> xs_of(const std::vector<Pose>& poses) {
        std::vector<double> xs(poses.size());
        std::ranges::transform(poses, xs.begin(),
                               [](const Pose& pose) { return std::round(pose(0, 3) * 1e4) / 1e4; });
        return xs;
    }

    static std::vector<std::string> names_of(const Drive& drive) {
        std::vector<std::string> names(drive.scans.size());
        std::ranges::transform(drive.scans, names.begin(),
                               [](const fs::path& scan) { return scan.filename(); });
        return names;
    }

    Scratch scratch;
};

TEST_F(DriveTest, FindsScansPosesAndOdometryWithoutFlags) {
    add_scans("dé rive/clouds", {"10.BIN", "2.bin", "1.bin", ".1.bin", "stray.png"});
    scratch.write("dé rive/Poses.TXT", straight_poses(3));
    scratch.write("dé rive/odometry.txt", straight_poses(3, 2));
    for (const char* opened : {"dé rive", "dé rive/", "dé rive/clouds"}) {
        const Drive drive = read_drive({scratch / opened});
        EXPECT_EQ(drive.name, "dé rive");
        EXPECT_EQ(drive.format, "scans");
        EXPECT_THAT(names_of(drive), ElementsAre("1.bin", "2.bin", "10.BIN"));
        EXPECT_THAT(xs_of(drive.ground_truth.poses), ElementsAre(0, 1, 2));
        EXPECT_THAT(xs_of(drive.odometry), ElementsAre(0, 2, 4));
        EXPECT_THAT(drive.warnings, IsEmpty());
    }
}

TEST_F(DriveTest, KittiCameraPosesBecomeLidarPoses) {
    // The LiDAR sits 1 m behind the camera, which goes 5 m ahead and then faces left.
    add_scans("sequences/07/velodyne", {"000000.bin", "000001.bin"});
    scratch.write("sequences/07/calib.txt",
                  "P0: 1 0 0 0 0 1 0 0 0 0 1 0\nTr: 0 -1 0 0 0 0 -1 0 1 0 0 -1\n");
    scratch.write("poses/07.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n0 0 -1 0 0 1 0 0 1 0 0 5\n");
    for (const char* opened : {".", "sequences/07", "sequences/07/velodyne"}) {
        const Drive drive = read_drive({scratch / opened});
        EXPECT_EQ(drive.format, "kitti");
        EXPECT_TRUE(drive.ground_truth.poses.at(1).isApprox(to_pose({6, -1, 90}), 1e-9))
            << drive.ground_truth.poses[1].matrix();
    }

    // LiDAR-frame poses are left alone, even beside a calib.txt.
    EXPECT_THAT(xs_of(read_drive({scratch.path(), scratch.write("own.txt", straight_poses(2))})
                          .ground_truth.poses),
                ElementsAre(0, 1));

    scratch.write("sequences/07/calib.txt", "P0: 1 0 0 0 0 1 0 0 0 0 1 0\n");
    const Drive without_tr = read_drive({scratch.path()});
    EXPECT_TRUE(without_tr.ground_truth.poses.at(1).isApprox(to_pose({5, 0, 90}), 1e-9));
    EXPECT_THAT(without_tr.warnings, ElementsAre(mentions("camera", "calib.txt")));

    add_scans("sequences/08/velodyne", {"000000.bin"});
    EXPECT_THAT(error_of([&] { read_drive({scratch.path()}); }), mentions("07, 08", "Open one"));
}

TEST_F(DriveTest, ASlamDumpUsesTheScansThatHavePoses) {
    add_scans("Scans", {"000000.bin", "000001.bin", "000002.bin"});
    scratch.write("optimized_poses.txt", straight_poses(2));
    scratch.write("odom_poses.txt", straight_poses(3, 2));
    const Drive drive = read_drive({scratch.path()});
    EXPECT_EQ(drive.format, "slam-dump");
    EXPECT_THAT(xs_of(drive.ground_truth.poses), ElementsAre(0, 1));
    EXPECT_THAT(xs_of(drive.odometry), ElementsAre(0, 2));
    EXPECT_THAT(drive.warnings,
                ElementsAre(mentions("optimized_poses.txt", "000002.bin", "left out")));
}

TEST_F(DriveTest, TumPosesAreInterpolatedAtTheScansTimes) {
    add_scans(".", {"1600000000.5.bin", "1600000000.25.bin", "1600000009.0.bin"});
    scratch.write("groundtruth.txt", "1600000000 0 0 0 0 0 0 1\n1600000001 8 0 0 0 0 0 1\n");
    const Drive drive = read_drive({scratch.path()});
    EXPECT_THAT(names_of(drive), ElementsAre("1600000000.25.bin", "1600000000.5.bin"));
    EXPECT_THAT(xs_of(drive.ground_truth.poses), ElementsAre(2, 4));
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("1600000009.0.bin")));
}

TEST_F(DriveTest, OdometryThatStartsLateCostsAFewScansOrIsNotUsed) {
    const auto timed_poses = [](int first, int step_m) {
        std::string rows;
        for (int i = first; i < 40; ++i)
            rows += fmt::format("{} {} 0 0 0 0 0 1\n", 1'600'000'000 + i, step_m * i);
        return rows;
    };
    for (int i = 0; i < 40; ++i) add_scans(".", {fmt::format("{}.bin", 1'600'000'000 + i)});
    scratch.write("groundtruth.txt", timed_poses(0, 1));
    scratch.write("odometry.txt", timed_poses(2, 3));
    DriveSource source{scratch.path()};
    source.reading.set(kScanFrame, "world");
    const Drive drive = read_drive(source);
    ASSERT_EQ(drive.scans.size(), 38);
    EXPECT_EQ(names_of(drive).front(), "1600000002.bin");
    EXPECT_EQ(xs_of(drive.ground_truth.poses).at(0), 2);
    EXPECT_EQ(xs_of(drive.odometry).at(0), 6);
    EXPECT_EQ(xs_of(drive.T_stored_scan), xs_of(drive.ground_truth.poses));
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("odometry.txt", "2 of the 40", "left out")));

    scratch.write("odometry.txt", timed_poses(3, 3));
    const Drive without = read_drive(source);
    EXPECT_EQ(without.ground_truth.poses.size(), 40);
    EXPECT_THAT(without.odometry, IsEmpty());
    EXPECT_THAT(without.warnings, ElementsAre(mentions("odometry.txt", "3 of the 40", "not used")));
}

TEST_F(DriveTest, GapsOffsetsAndAnExtrinsicAreTheUsersToSet) {
    add_scans(".", {"1600000001.bin", "1600000003.bin"});
    scratch.write("poses.tum", "0 0 0 0 0 0 0 1\n2 4 0 0 0 0 0 1\n4 8 0 0 0 0 0 1\n");
    DriveSource source{scratch.path()};
    EXPECT_THAT(error_of([&] { read_drive(source); }),
                mentions("poses.tum", "poses.time_offset_s=-1600000001"));
    source.reading.set(kTimeOffset, -1.6e9);
    EXPECT_THAT(error_of([&] { read_drive(source); }), mentions("over 1 s apart"));
    EXPECT_THAT(
        xs_of(read_drive({.path = source.path, .reading = source.reading.set(kWidestGap, 2.0)})
                  .ground_truth.poses),
        ElementsAre(2, 6));
    for (const std::string& extrinsic :
         {std::string("0.5 0 0 0 0 90"), std::string("0.5, 0, 0, 0, 0, 0.70710678, 0.70710678"),
          scratch.write("mount.yaml", "0 -1 0 0.5\n1 0 0 0\n0 0 1 0\n0 0 0 1\n").string()}) {
        give_extrinsic(source.reading, parse_extrinsic(extrinsic));
        EXPECT_TRUE(read_drive(source).ground_truth.poses[1].isApprox(to_pose({6.5, 0, 90}), 1e-6))
            << extrinsic;
    }
}

TEST_F(DriveTest, AnOdomFileBesideEachScanIsItsOdometry) {
    add_scans(".", {"1600000000_500000000.bin", "1600000001_000000007.bin"});
    scratch.write("1600000000_500000000.odom", "1 0 0 3\n0 1 0 0\n0 0 1 0\n0 0 0 1\n");
    scratch.write("1600000001_000000007.odom", "1 0 0 5\n0 1 0 0\n0 0 1 0\n0 0 0 1\n");
    const Drive drive = read_drive({scratch.path()});
    EXPECT_THAT(xs_of(drive.odometry), ElementsAre(3, 5));
    EXPECT_EQ(drive.stamps_ns.at(1), 1'600'000'001'000'000'007);
}

TEST_F(DriveTest, StrayFilesDoNotShiftTheScans) {
    add_scans(".", {"0.bin", "1 (copy).bin", "1.bin", "2.bin", "map.bin", "notes.txt", "7.txt"});
    scratch.write("poses.txt", straight_poses(3));
    const Drive drive = read_drive({scratch.path()});
    EXPECT_THAT(names_of(drive), ElementsAre("0.bin", "1.bin", "2.bin"));
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("2 files", "1 (copy).bin")));
}

TEST_F(DriveTest, AMissingScanDoesNotShiftTheLaterPoses) {
    add_scans(".", {"0.bin", "1.bin", "3.bin"});
    scratch.write("poses.txt", straight_poses(4));
    const Drive drive = read_drive({scratch.path()});
    EXPECT_THAT(xs_of(drive.ground_truth.poses), ElementsAre(0, 1, 3));
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("missing", "after 1.bin")));
}

TEST_F(DriveTest, WhatCannotBeOpenedSaysWhy) {
    EXPECT_THAT(error_of([&] { read_drive({scratch / "gone"}); }),
                mentions("gone", "no such folder"));
    EXPECT_THAT(error_of([&] { read_drive({scratch.path()}); }), mentions("no scans found"));
    add_scans(".", {"0.bin", "1.bin", "2.bin"});
    EXPECT_THAT(read_drive({scratch.path()}).ground_truth.poses, IsEmpty());
    EXPECT_THAT(error_of([&] {
                    read_drive({scratch.path(), "", "hba"});
                }),
                mentions("not in the hba layout"));
    EXPECT_THAT(error_of<UsageError>([&] {
                    read_drive({scratch.path(), "", "e57"});
                }),
                mentions("slam-dump"));
    scratch.write("poses.txt", straight_poses(2));
    EXPECT_THAT(error_of([&] { read_drive({scratch.path()}); }),
                mentions("poses.txt", "2 poses for 3 scans"));
}

}  // namespace
}  // namespace loopscope::test
