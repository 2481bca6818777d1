#include <fmt/format.h>

#include "core/io/drives/scan.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/open_drive.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::Contains;

class Recordings : public WrittenLap {
protected:
    /// Each scan's points behind the sensor come from a second LiDAR, 20 ms later.
    fs::path write_two_lidars(const std::string& rear_topic, bool has_tf,
                              std::int64_t rear_lead_ns = 0) const {
        const Pose T_front_rear = to_pose({-0.8, 0.1, 180});
        std::vector<BagMessage> messages;
        if (has_tf)
            messages.push_back(make.tf("/tf_static", stamp_of_scan(0), {{"a", "b", T_front_rear}}));
        for (std::size_t i = 0; i < kScans; ++i) {
            std::array<Cloud, 2> halves;
            for (const Point& point : lap.scans[i]) halves[point.x < 0 ? 1 : 0].push_back(point);
            Cloud rear = transformed(halves[1], T_front_rear.inverse());
            rear.push_back({});  // This is a missing return.
            messages.push_back(make.cloud("/front", stamp_of_scan(i), "a", halves[0]));
            messages.push_back(
                make.cloud(rear_topic, stamp_of_scan(i) + 20'000'000 + rear_lead_ns, "b", rear));
            messages.back().time_ns -= rear_lead_ns;
        }
        return scratch.write("two.mcap", mcap(messages, ""));
    }

    void expect_whole_scans(const Drive& drive) const {
        ASSERT_EQ(drive.scans.size(), kScans);
        const auto sum_of = [](const Cloud& cloud) {
            Eigen::Vector3d sum = Eigen::Vector3d::Zero();
            for (const Point& point : cloud) sum += Eigen::Vector3d(point.x, point.y, point.z);
            return sum;
        };
        const Cloud cloud = read_scan(drive, 17).cloud;
        EXPECT_EQ(cloud.size(), lap.scans[17].size());
        EXPECT_LT((sum_of(cloud) - sum_of(lap.scans[17])).norm(), 0.1);
    }

    Messages make{true};
    Job job;
};

TEST_F(Recordings, TwoLidarsAreJoinedFromTwoTopicsOrOneWhateverTheirClocks) {
    expect_whole_scans(
        read_drive({.path = write_two_lidars("/rear", true), .topic = "/front, rear"}));
    expect_whole_scans(read_drive(
        {.path = write_two_lidars("/rear", true, 7'000'000'000), .topic = "/front,/rear"}));
    const Drive shared = read_drive({write_two_lidars("/front", true)});
    expect_whole_scans(shared);
    EXPECT_THAT(shared.warnings, Contains(mentions("is joined to 40 of the 40 scans", "20 ms")));
}

TEST_F(Recordings, TwoLidarsWithoutTfAreNeverMixed) {
    const Drive drive = read_drive({write_two_lidars("/front", false)});
    EXPECT_EQ(drive.scans.size(), kScans);
    EXPECT_THAT(drive.warnings, Contains(mentions("tf does not link")));
    EXPECT_THAT(error_of([&] {
                    read_drive({.path = write_two_lidars("/rear", false), .topic = "/front,/rear"});
                }),
                mentions("tf does not link", "/rear"));
}

TEST_F(Recordings, ScansOfEveryContainerAreDeskewed) {
    for (const std::string name : {"a.bag", "b.mcap", "c.db3"}) {
        std::vector<BagMessage> messages;
        for (std::size_t i = 0; i < 8; ++i) {
            Cloud cloud = lap.scans[i];
            std::vector<std::uint32_t> times_ns;
            const Pose step = lap.poses[i].inverse() * lap.poses[i + 1];
            for (Point& point : cloud) {
                const double phase = std::atan2(point.y, point.x) / (2 * kPi);
                times_ns.push_back(static_cast<std::uint32_t>(
                    (phase + 0.5) * static_cast<double>(stamp_of_scan(1) - stamp_of_scan(0))));
                point.x -= static_cast<float>(phase * step(0, 3));
            }
            messages.push_back(Messages{name != "a.bag"}.sweep("/points", stamp_of_scan(i), "lidar",
                                                               cloud, times_ns));
        }
        if (name == "c.db3") {
            write_sqlite_bag(scratch / name, messages);
        } else {
            scratch.write(name,
                          name == "a.bag" ? ros1_bag(messages, "lz4") : mcap(messages, "zstd"));
        }
        const auto study = open_study(
            {{.path = scratch / name, .reading = ParameterValues().set(kDeskew, "on")}}, job);
        const Cloud cloud = read_scan(study->drive(), 5).cloud;
        ASSERT_EQ(cloud.size(), lap.scans[5].size());
        float worst_m = 0;
        for (std::size_t i = 0; i < cloud.size(); ++i)
            worst_m = std::max(worst_m, std::abs(cloud[i].x - lap.scans[5][i].x));
        EXPECT_LT(worst_m, (lap.poses[6].translation() - lap.poses[5].translation()).norm() / 5)
            << name;
    }
}

TEST_F(Recordings, PosesMayHaveTheTimesOfRecording) {
    const std::int64_t lead_ns = stamp_of_scan(7) - stamp_of_scan(0);
    std::vector<BagMessage> messages;
    for (std::size_t i = 0; i < kScans; ++i) {
        messages.push_back(
            make.cloud("/points", stamp_of_scan(i) + lead_ns, "lidar", lap.scans[i]));
        messages.back().time_ns = stamp_of_scan(i);
    }
    const Drive drive = read_drive({.path = scratch.write("a.mcap", mcap(messages, "")),
                                    .poses = write_rows("tum.txt", [&](std::size_t i) {
                                        return seconds(i) + " " + place(i) + " " + xyzw(i);
                                    })});
    expect_lap(drive.ground_truth.poses);
}

TEST_F(Recordings, LioSamsOdometryIsItsIncrementalTopic) {
    std::vector<BagMessage> messages;
    for (std::size_t i = 0; i < kScans; ++i) {
        messages.push_back(make.cloud("/points", stamp_of_scan(i), "lidar", lap.scans[i]));
        for (const char* topic :
             {"/lio_sam/mapping/odometry", "/lio_sam/mapping/odometry_incremental", "/odometry/imu",
              "/odometry/imu_incremental"})
            messages.push_back(make.pose(topic, stamp_of_scan(i), {"odom", "lidar", lap.poses[i]}));
        messages.push_back(
            make.pose("/odometry/gps", stamp_of_scan(i),
                      {"odom", "lidar", from_euler(lap.poses[i].translation(), {0, 0, 0})}));
    }
    const fs::path bag = scratch.write("a.mcap", mcap(messages, ""));
    const Drive drive = read_drive({bag});
    EXPECT_EQ(drive.recording->pose_topic.taken, "/lio_sam/mapping/odometry");
    EXPECT_EQ(drive.recording->odometry_topic.taken, "/lio_sam/mapping/odometry_incremental");
    EXPECT_FALSE(
        read_drive({.path = bag, .pose_topic = "/odometry/gps"}).ground_truth.has_headings);
}

TEST_F(Recordings, PosesFollowTheirFilesNamesInAnyOrder) {
    write_numbered_scans("patches");
    write_rows("poses.txt", [&](std::size_t row) {
        const std::size_t i = row * 7 % kScans;
        return fmt::format("{} {} {}", list_scans(scratch / "patches")[i].filename().string(),
                           place(i), wxyz(i));
    });
    expect_lap(open("patches").ground_truth.poses);
}

TEST_F(Recordings, VoxelSlamsStateStartsWithItsPose) {
    write_numbered_scans();
    write_rows("alidarState.txt", [&](std::size_t i) {
        return fmt::format("{} {} {} 1 0 0 0 0 0 0 0 0 0 0 -9.8 1e-4 1e-4 1e-4 1e-4 1e-4 1e-4",
                           seconds(i), place(i), xyzw(i));
    });
    expect_lap(open().ground_truth.poses);
}

TEST_F(Recordings, ScansInTheWorldWithNoPosesAreNoStandstill) {
    for (std::size_t i = 0; i < kScans; ++i)
        scratch.write(
            fmt::format("placed/{}.bin", i),
            as_kitti_bin(transformed(lap.scans[i], lap.poses[0].inverse() * lap.poses[i])));
    const Drive drive = open("placed");
    EXPECT_THAT(drive.warnings, Contains(mentions("world's frame", "--odometry")));
    ASSERT_EQ(drive.odometry.size(), kScans);
    for (std::size_t i = 0; i < kScans; ++i)
        EXPECT_LT((drive.odometry[i].translation() -
                   (lap.poses[0].inverse() * lap.poses[i]).translation())
                      .norm(),
                  3)
            << i;
    write_numbered_scans("own");
    EXPECT_THAT(open("own").odometry, testing::IsEmpty());
}

TEST_F(Recordings, ACorridorsWallIsNoFloor) {
    for (int scan = 0; scan < 12; ++scan) {
        Cloud cloud;
        for (int ray = 0; ray < 16 * 360; ++ray) {
            const Eigen::Vector3d direction =
                from_euler({0, 0, 0}, {0, to_radians(2 * (ray % 16) - 15), to_radians(ray / 16.0)})
                    .linear()
                    .col(0);
            const double range_m = std::min({1.05 / std::abs(direction.y()),
                                             (direction.z() < 0 ? 1 : 2) / std::abs(direction.z()),
                                             (20.0 + scan) / std::abs(direction.x())});
            const Eigen::Vector3f point = (range_m * direction).cast<float>();
            cloud.push_back({point.x(), point.y(), point.z(), 0});
        }
        scratch.write(fmt::format("corridor/{}.bin", scan), as_kitti_bin(cloud));
    }
    EXPECT_THAT(open("corridor").warnings, testing::IsEmpty());
}

TEST_F(Recordings, AnAngleOfZeroIsAChoice) {
    for (std::size_t i = 0; i < kScans; ++i)
        scratch.write(fmt::format("tilted/{}.bin", i),
                      as_kitti_bin(transformed(lap.scans[i], turn_by(0, 40))));
    EXPECT_NEAR(open("tilted").reading[kMountPitch], -40, 2);
    const Drive drive = open_drive(
        {.path = scratch / "tilted", .reading = ParameterValues().set(kMountPitch, 0.0)}, job);
    EXPECT_TRUE(upright_turn(drive.reading).linear().isIdentity());
}

TEST_F(Recordings, ABagSaysWhatItLacks) {
    const fs::path packets = scratch.write(
        "raw/a.mcap", mcap({{"/velodyne_packets", "velodyne_msgs/VelodyneScan", 1, "bytes"}}, ""));
    EXPECT_THAT(error_of([&] { read_drive({packets}); }),
                mentions("raw packets", "velodyne_pointcloud"));
    scratch.write("empty/metadata.yaml",
                  "rosbag2_bagfile_information:\n  relative_file_paths: [run_0.db3]\n");
    EXPECT_THAT(error_of([&] { open("empty"); }), mentions("run_0.db3", "cannot be found"));
    for (const std::size_t part : {0, 2})
        scratch.write(
            fmt::format("split/run_{}.mcap", part),
            mcap({make.cloud("/points", stamp_of_scan(part), "lidar", lap.scans[part])}, ""));
    EXPECT_THAT(open("split").warnings, Contains(mentions("part 1 is missing")));
}

TEST_F(Recordings, ATablesMessagesBlameTheRightThing) {
    const auto first_pose = [&](const std::string& text) {
        return read_trajectory(scratch.write("a.csv", text)).poses.at(0);
    };
    EXPECT_EQ(first_pose("t,x,y,z,yaw\n0,\"1,200.5\",2,3,0\n")(0, 3), 1200.5);
    EXPECT_EQ(first_pose("t;x;y;z;yaw\n0;1,234,200.5;2;3;0\n")(0, 3), 1234200.5);
    for (const char* text :
         {"t,x,y,z,yaw\n0.0,1,200.5,2,3,0\n", "t,x,y,z,yaw\n0.0,999.5,2,3,0\n1.0,1,200.5,2,3,0\n"})
        EXPECT_THAT(error_of([&] { first_pose(text); }), mentions("thousands"));
    for (const char* text : {"t x y z Yaw Deg\n0 1 2 3 4\n", "t,x,y,z,Yaw Deg\n0,1,2,3,4\n",
                             "t,x,y,z,YawDeg\n0,1,2,3,4\n"})
        EXPECT_NEAR(to_planar(first_pose(text)).yaw_deg, 4, 1e-9) << text;
}

}  // namespace
}  // namespace loopscope::test
