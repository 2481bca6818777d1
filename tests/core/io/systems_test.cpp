#include <fmt/format.h>
#include <cmath>

#include "core/io/drives/scan.h"
#include "core/io/poses/g2o.h"
#include "core/io/reading.h"
#include "core/preprocess/ground_plane.h"
#include "tests/support/bytes.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/real_data.h"
#include "tests/support/scan_writer.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// What the popular systems and data sets write.
class Systems : public WrittenLap {
protected:
    void expect_points(const Drive& drive) const {
        const Cloud cloud = read_scan(drive, 30).cloud;
        ASSERT_EQ(cloud.size(), lap.scans[30].size());
        EXPECT_NEAR(cloud[100].y, lap.scans[30][100].y, 2e-3);
        EXPECT_NEAR(cloud[100].z, lap.scans[30][100].z, 2e-3);
    }

    static std::string calendar_time(double seconds_on) {
        return fmt::format("2013-05-28 08:46:{:012.9f}", 2 + seconds_on);
    }
};

TEST_F(Systems, KittiRawPairsItsFasterOxtsByTime) {
    write_numbered_scans("velodyne_points/data");
    write_rows("velodyne_points/timestamps.txt",
               [](auto i) { return calendar_time(0.1 * static_cast<double>(i)); });
    std::string times;
    for (std::size_t record = 0; record < 10 * kScans; ++record) {
        times += calendar_time(0.01 * static_cast<double>(record)) + "\n";
        scratch.write(fmt::format("oxts/data/{:010}.txt", record),
                      fmt::format("49 8.4 {} 0 0 0\n", record));
    }
    scratch.write("oxts/timestamps.txt", times);
    const Drive drive = read_drive({scratch.path()});
    EXPECT_NEAR(drive.ground_truth.poses.at(39)(2, 3) - drive.ground_truth.poses[0](2, 3), 390,
                1e-3);
}

TEST_F(Systems, Kitti360HasFrameNumbersAndAnImuWithZDown) {
    const std::string name = "2013_05_28_drive_0000_sync";
    write_numbered_scans("data_3d_raw/" + name + "/velodyne_points/data");
    write_rows("data_3d_raw/" + name + "/velodyne_points/timestamps.txt",
               [](auto i) { return calendar_time(0.1 * static_cast<double>(i)); });
    const Pose T_imu_camera = from_euler({1.5, 0.1, -1.3}, {1.5, 0, 1.6});
    const Pose T_imu_lidar = from_euler({0.8, 0.3, -0.8}, {kPi, 0.01, 0.02});
    scratch.write("calibration/calib_cam_to_pose.txt", "image_00: " + to_kitti_row(T_imu_camera));
    scratch.write("calibration/calib_cam_to_velo.txt",
                  to_kitti_row(T_imu_lidar.inverse() * T_imu_camera));
    std::string rows;
    for (std::size_t i = 3; i < kScans; ++i)
        rows += fmt::format("{} {}", i, to_kitti_row(lap.poses[i] * T_imu_lidar.inverse()));
    scratch.write("data_poses/" + name + "/poses.txt", rows);
    for (const std::string& opened : {std::string(), "data_3d_raw/" + name}) {
        const Drive drive = open(opened);
        EXPECT_EQ(drive.format, "kitti-360");
        ASSERT_EQ(drive.scans.size(), kScans - 3);
        EXPECT_TRUE(drive.ground_truth.poses[30].isApprox(lap.poses[33], 1e-6));
        EXPECT_EQ(drive.stamps_ns[0], 1'369'730'762'300'000'000);
    }
}

TEST_F(Systems, NewerCollegeHasPosesOfTheBase) {
    const auto split = [](std::size_t i, char joint) {
        std::string text = seconds(i);
        text[text.find('.')] = joint;
        return text;
    };
    write_scans([&](auto i) { return "raw_format/ouster_scan/cloud_" + split(i, '_') + ".pcd"; });
    const Pose T_base_lidar = Eigen::Translation3d(-0.084, -0.025, 0.05) *
                              Eigen::Quaterniond(0.38268343, 0, 0, 0.92387953);
    write_rows(
        "ground_truth/registered_poses.csv",
        [&](auto i) {
            return split(i, ',') + "," +
                   to_place_and_quaternion(lap.poses[i] * T_base_lidar.inverse(), ",");
        },
        "#sec,nsec,x,y,z,qx,qy,qz,qw\n");
    const Drive drive = open();
    expect_lap(drive.ground_truth.poses);
    EXPECT_THAT(drive.warnings, IsEmpty());
}

TEST_F(Systems, GlimsSubmapsAreUprightWhicheverWayTheSensorHangs) {
    const Pose flip = turn_by(180, 0);
    for (std::size_t i = 0; i < kScans; ++i) {
        lap.poses[i] = to_pose(to_planar(lap.poses[i]));
        scratch.write(fmt::format("{:06}/points_compact.bin", i),
                      scan_bytes(transformed(lap.scans[i], flip), "float32-xyz"));
        scratch.write(
            fmt::format("{:06}/data.txt", i),
            fmt::format("id: {}\nT_world_origin: \n{}0 0 0 1\nnum_frames: 1\nframe_0\nstamp: {}\n",
                        i, to_kitti_row(lap.poses[i] * flip), seconds(i)));
    }
    const Drive drive = open();
    EXPECT_EQ(drive.format, "glim");
    EXPECT_NEAR(read_scan(drive, 30).cloud[100].z, lap.scans[30][100].z, 1e-3);
    const auto in_world = [](const Pose& pose, const Point& point) {
        return Eigen::Vector3d(pose * Eigen::Vector3d(point.x, point.y, point.z));
    };
    EXPECT_TRUE(in_world(drive.ground_truth.poses[30], read_scan(drive, 30).cloud[100])
                    .isApprox(in_world(lap.poses[30], lap.scans[30][100]), 1e-5));
    EXPECT_THAT(drive.warnings, ElementsAre(mentions("submaps", "traj_lidar.txt")));
}

TEST_F(Systems, KissSlamsLocalMapsAreMovedOutOfTheWorld) {
    for (std::size_t i = 0; i < kScans; ++i)
        scratch.write(fmt::format("local_maps/plys/{:06}.ply", i),
                      scan_bytes(transformed(lap.scans[i], lap.poses[i]), "ply"));
    std::vector<Pose> vertices = lap.poses;
    vertices.push_back(vertices.back());  // The last local map is never written.
    scratch.write("local_maps/local_map_graph.g2o", to_g2o(vertices, {}));
    scratch.write("trajectory.png", "a plot");
    const Drive drive = open();
    expect_lap(drive.ground_truth.poses);
    expect_points(drive);
}

TEST_F(Systems, KissIcpsArrayIsATrajectoryAndNoScan) {
    std::vector<double> values;
    for (std::size_t i = 0; i < kScans; ++i) {
        scratch.write(fmt::format("{}.npy", i), scan_bytes(lap.scans[i], "npy"));
        const Eigen::Matrix4d by_rows =
            (to_pose({345'678.123, 0, 0}) * lap.poses[i]).matrix().transpose();
        values.insert(values.end(), by_rows.data(), by_rows.data() + 16);
    }
    scratch.write("run_poses.npy", npy_bytes("'<f8'", "(40, 4, 4)", values));
    scratch.write("plot.png", "a plot");
    const Drive drive = open();
    expect_lap(drive.ground_truth.poses, 1e-6);
    EXPECT_THAT(drive.warnings, IsEmpty());
}

TEST_F(Systems, LioSamsForksKeepWholeKeyframesOrTheirFeatures) {
    for (const char* save : {"whole", "features"}) {
        scratch.write(fs::path(save) / "transformations.pcd", lio_sam_poses(lap.poses, 1.6e9, 0.5));
        scratch.write(fs::path(save) / "GlobalMap.pcd", scan_bytes(lap.scans[0], "pcd"));
    }
    write_numbered_scans("whole/keyframes");
    for (std::size_t i = 0; i < kScans; ++i) {
        const auto middle = lap.scans[i].begin() + 1000;
        scratch.write(fmt::format("features/surf/{}.pcd", i),
                      scan_bytes({lap.scans[i].begin(), middle}, "pcd"));
        scratch.write(fmt::format("features/corner/{}.pcd", i),
                      scan_bytes({middle, lap.scans[i].end()}, "pcd"));
    }
    for (const char* save : {"whole", "features"}) {
        const Drive drive = open(save);
        expect_lap(drive.ground_truth.poses);
        expect_points(drive);
        EXPECT_EQ(drive.stamps_ns.at(1), 1'600'000'000'500'000'000);
        EXPECT_THAT(drive.warnings, IsEmpty());
    }
}

TEST_F(Systems, LasScansInMapCoordinatesKeepTheirMillimetres) {
    const Eigen::Vector3d offset(345'000, 4'040'000, 0);
    std::string rows;
    for (std::size_t i = 0; i < kScans; ++i) {
        scratch.write(fmt::format("{}.las", i),
                      las_bytes(transformed(lap.scans[i], lap.poses[i]), 6, offset));
        rows += to_kitti_row(Eigen::Translation3d(offset) * lap.poses[i]);
    }
    scratch.write("poses.txt", rows);
    expect_points(open());
    const Drive lone = read_lone_scan({scratch / "0.las"});
    EXPECT_EQ(read_scan(lone, 0).cloud.size(), lap.scans[0].size());
    EXPECT_THAT(lone.warnings, ElementsAre(mentions("map coordinates", "(345")));
    EXPECT_THAT(error_of([&] {
                    read_scan(scratch.write("a.laz", las_bytes({{1, 2, 3}}, 134, offset)));
                }),
                mentions("a.laz", "LAZ", "laszip"));
}

TEST(PlyLists, ArePassedOverInAndBeforeTheVertices) {
    const Scratch scratch;
    const auto file = [&](const std::string& encoding, const std::string& data) {
        return scratch.write(
            "a.ply",
            "ply\nformat " + encoding +
                " 1.0\nelement camera 1\nproperty list uchar float pose\nelement vertex 2\n"
                "property float x\nproperty list ushort int views\nproperty float y\n"
                "property float z\nproperty list uchar uchar labels\nend_header\n" +
                data);
    };
    const auto are_the_points =
        ElementsAre(testing::FieldsAre(1, 2, 3, 0), testing::FieldsAre(4, 5, 6, 0));
    EXPECT_THAT(read_scan(file("ascii", "2 9 9\n1 2 7 7 2 3 0\n4 0 5 6 1 8\n")).cloud,
                are_the_points);
    const std::string binary = bytes_of('\2', 9.F, 9.F, 1.F, std::uint16_t{2}, 7, 7, 2.F, 3.F, '\0',
                                        4.F, std::uint16_t{0}, 5.F, 6.F, '\1', '\10');
    EXPECT_THAT(read_scan(file("binary_little_endian", binary)).cloud, are_the_points);
    EXPECT_THAT(error_of([&] { read_scan(file("ascii", "0\n1 0 2 3 0\n4 9 5 6\n")); }),
                mentions("line 14"));
    EXPECT_THAT(error_of([&] { read_scan(file("binary_little_endian", binary.substr(0, 30))); }),
                mentions("cut off"));
}

TEST(RealSystems, GlimAndKissOutputsAgreeWithTheirOwnOtherFiles) {
    SKIP_WITHOUT_REAL_DATA();
    const Drive glim = read_drive({real_data("formats/glim-dump")});
    ASSERT_EQ(glim.scans.size(), 2);
    const Cloud submap = read_scan(glim, 0).cloud;
    EXPECT_TRUE(carries(fit_ground_plane(submap), submap));
    EXPECT_TRUE(has_intensity(submap));

    const Drive slam = read_drive({real_data("formats/kiss-slam")});
    ASSERT_EQ(slam.scans.size(), 15);
    // That sensor's frame is at the height of the road.
    for (const std::size_t map : {2, 9, 13})
        EXPECT_NEAR(
            fit_ground_plane(read_scan(slam, map).cloud).value_or(GroundPlane{{}, 9}).height_m, 0,
            0.4);

    const Trajectory array = read_trajectory(real_data("formats/kiss-icp/data_poses.npy"));
    ASSERT_EQ(array.poses.size(), 154);
    EXPECT_TRUE(array.poses.back().isApprox(
        read_trajectory(real_data("formats/kiss-icp/data_poses_kitti.txt")).poses.back(), 1e-6));

    const Trajectory keyframes =
        read_trajectory(real_data("formats/lio-sam-save/transformations.pcd"));
    ASSERT_EQ(keyframes.stamps_ns.size(), 92);
    EXPECT_EQ(keyframes.poses.back().translation(),
              read_trajectory(real_data("formats/lio-sam-save/trajectory.pcd"))
                  .poses.back()
                  .translation());
    EXPECT_EQ(read_scan(real_data("formats/tree.las")).cloud.size(), 11'631);
}

}  // namespace
}  // namespace loopscope::test
