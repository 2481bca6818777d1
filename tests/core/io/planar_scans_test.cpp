#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/geometry/scan_kind.h"
#include "core/io/drives/scan.h"
#include "core/io/layouts/layout.h"
#include "core/project/open_drive.h"
#include "tests/support/bag_writer.h"
#include "tests/support/bytes.h"
#include "tests/support/layout_writer.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// The walls of a room from (−3, −2) to (9, 5), at even steps over half a turn.
std::vector<float> ranges_in_room(const Pose2& sensor, int rays = 181) {
    std::vector<float> ranges_m;
    for (int ray = 0; ray < rays; ++ray) {
        const double angle = to_radians(sensor.yaw_deg - 90 + 180.0 * ray / (rays - rays % 2));
        const double x = std::cos(angle);
        const double y = std::sin(angle);
        ranges_m.push_back(
            static_cast<float>(std::min(std::abs(((x > 0 ? 9 : -3) - sensor.x) / x),
                                        std::abs(((y > 0 ? 5 : -2) - sensor.y) / y))));
    }
    return ranges_m;
}

Pose2 pose_in_room(int scan) {
    return {0.15 * scan, 0.002 * scan * scan, 1.5 * scan};
}

/// Expects that the drive's odometry lays its scans on the walls of that room.
void expect_room(const Drive& drive, std::size_t points) {
    ASSERT_EQ(drive.odometry.size(), drive.scans.size());
    for (std::size_t scan = 0; scan < drive.scans.size(); ++scan) {
        const Cloud cloud = transformed(read_scan(drive, scan).cloud, drive.odometry[scan]);
        ASSERT_EQ(cloud.size(), points);
        for (const Point& point : cloud)
            ASSERT_LT(std::min({std::abs(point.x - 9), std::abs(point.x + 3), std::abs(point.y - 5),
                                std::abs(point.y + 2)}),
                      0.01)
                << "scan " << scan;
    }
}

/// The robot's own pose is far off, since only the laser's may be used. One ray has no return.
std::string carmen_log(const std::string& kind, int rays = 181, float no_return_m = 81.91F) {
    std::string log = "# a log\nPARAM robot_width 0.4 nohost 0\n";
    for (int scan = 0; scan < 30; ++scan) {
        const Pose2 pose = pose_in_room(scan);
        std::vector<float> ranges_m = ranges_in_room(pose, rays);
        ranges_m[7] = no_return_m;
        const bool is_old = kind == "FLASER";
        log += fmt::format(
            "ODOM 0 0 0 0 0 0 1 host 1\n{} {}{} {:.4f} {}{} {} {} 7 7 1 {}{} host 0\n", kind,
            is_old ? ""
                   : fmt::format("0 {} {} {} 30 0.01 0 ", -kPi / 2, kPi, kPi / (rays - rays % 2)),
            rays, fmt::join(ranges_m, " "), is_old ? "" : "0 ", pose.x, pose.y,
            to_radians(pose.yaw_deg), is_old ? "" : "0.5 0 0.6 0.4 1000000 ", 1e9 + scan / 4.0);
    }
    return log;
}

TEST(CarmenLog, EachKindOfLineAndCountOfRaysGivesTheRoom) {
    const Scratch scratch;
    for (const std::string kind : {"FLASER", "ROBOTLASER1"}) {
        for (const auto& [rays, no_return_m] :
             {std::pair(180, 81.91F), {181, 50.0F}, {360, 81.83F}, {361, 32.0F}}) {
            SCOPED_TRACE(fmt::format("{} {}", kind, rays));
            const Drive drive =
                read_drive({scratch.write("run.log", carmen_log(kind, rays, no_return_m))});
            ASSERT_EQ(drive.scans.size(), 30);
            expect_room(drive, rays - 1);
            EXPECT_TRUE(drive.ground_truth.empty());
            EXPECT_EQ(drive.stamps_ns.at(2), 1'000'000'000'500'000'000);
            EXPECT_THAT(drive.warnings, IsEmpty());
        }
    }
}

TEST(CarmenLog, ACompressedOneIsReadWholeOrUpToItsCut) {
    const Scratch scratch;
    const std::string log = carmen_log("FLASER");
    for (const std::string compression : {"bz2", "gzip", "lz4", "zstd"}) {
        const std::string two_streams =
            compress(log.substr(0, 999), compression) + compress(log.substr(999), compression);
        const Drive drive = read_drive({scratch.write("run.packed", two_streams)});
        EXPECT_EQ(drive.scans.size(), 30) << compression;
        expect_room(drive, 180);
    }
    const std::string packed = compress(log, "gzip");
    const Drive cut =
        read_drive({scratch.write("cut.clf.gz", packed.substr(0, packed.size() / 2))});
    EXPECT_NEAR(static_cast<double>(cut.scans.size()), 14, 3);
    EXPECT_THAT(cut.warnings, Contains(mentions("cut.clf.gz", "cut off or damaged")));
}

TEST(CarmenLog, ADamagedLineIsLeftOutAndNamed) {
    const Scratch scratch;
    std::string log = carmen_log("FLASER");
    log.insert(log.find("FLASER 181 ") + 11, "1.0 ");
    const Drive drive = read_drive({scratch.write("run.clf", log)});
    EXPECT_EQ(drive.scans.size(), 29);
    expect_room(drive, 180);
    EXPECT_THAT(drive.warnings,
                ElementsAre(mentions("run.clf", "4", "more values than it counts")));
    EXPECT_THAT(error_of([&] { read_drive({scratch.write("odom.clf", "ODOM 0 0 0\n")}); }),
                mentions("odom.clf", "FLASER"));
}

TEST(CarmenLog, AnglesThatItDoesNotStateAreCalledAGuess) {
    const Scratch scratch;
    const std::string log = carmen_log("FLASER", 721);
    EXPECT_THAT(read_drive({scratch.write("a.clf", log)}).warnings,
                ElementsAre(mentions("taken to span 180°")));
    const Drive stated = read_drive(
        {scratch.write("b.clf", "PARAM laser_front_laser_resolution 0.25 nohost 0\n" + log)});
    EXPECT_THAT(stated.warnings, IsEmpty());
    expect_room(stated, 720);
}

/// The scanner sits 0.3 m ahead of the wheels. Two rays lie outside its limits, and one is NaN.
std::vector<BagMessage> laser_messages(const Messages& make, int echoes, bool is_upside_down,
                                       bool has_tf = true) {
    Pose T_base_laser = to_pose({has_tf ? 0.3 : 0, 0, 0});
    const Pose T_upright_base = T_base_laser.inverse();
    if (is_upside_down) T_base_laser.rotate(Eigen::AngleAxisd(kPi, Eigen::Vector3d::UnitX()));
    std::vector<BagMessage> messages;
    if (has_tf)
        messages.push_back(
            make.tf("/tf_static", stamp_of_scan(0), {{"base", "laser", T_base_laser}}));
    for (int scan = 0; scan < 30; ++scan) {
        std::vector<float> ranges_m = ranges_in_room(pose_in_room(scan));
        if (is_upside_down) std::ranges::reverse(ranges_m);
        ranges_m[1] = 0.05F;
        ranges_m[2] = 31;
        ranges_m[3] = NAN;
        messages.push_back(
            make.pose("/odom", stamp_of_scan(scan),
                      {"odom", "base", to_pose(pose_in_room(scan)) * T_upright_base}));
        messages.push_back(make.laser("/scan", stamp_of_scan(scan), "laser", ranges_m, echoes));
    }
    return messages;
}

TEST(LaserScans, BothMessagesGiveTheRoomAndEachRaysTimeFromEitherRos) {
    const Scratch scratch;
    for (const Messages make : {Messages{false}, Messages{true}}) {
        for (const int echoes : {0, 1, 3}) {
            const std::vector<BagMessage> messages = laser_messages(make, echoes, false);
            const Drive drive = read_drive({scratch.write(
                "a.bag", make.cdr ? mcap(messages, "") : ros1_bag(messages, "none"))});
            expect_room(drive, 178);
            EXPECT_TRUE(drive.ground_truth.empty()) << "wheels are no reference";
            const Sweep sweep = read_sweep(drive, 3);
            ASSERT_EQ(sweep.phases.size(), 178);
            EXPECT_NEAR(sweep.duration_s, 0.18, 0.005);
            EXPECT_NEAR(sweep.phases[88] - sweep.phases[43], 0.25, 0.01);
        }
    }
}

TEST(LaserScans, AScannerThatHangsUpsideDownIsTurnedOverWithOrWithoutTf) {
    const Scratch scratch;
    for (const bool has_tf : {true, false}) {
        Job job;
        const Drive drive =
            open_drive({scratch.write(has_tf ? "a.bag" : "b.bag",
                                      ros1_bag(laser_messages({}, 0, true, has_tf), "none"))},
                       job);
        expect_room(drive, 178);
        EXPECT_GT(drive.odometry.at(5)(2, 2), 0.99);
        EXPECT_THAT(drive.warnings, Contains(mentions("upside down")));
    }
}

TEST(LaserScans, AnOldBagWhoseIndexDeclaresLongerEntriesIsWhole) {
    const Scratch scratch;
    const Drive drive =
        read_drive({scratch.write("a.bag", ros1_bag(laser_messages({}, 0, false), "none", 16))});
    EXPECT_EQ(drive.scans.size(), 30);
    EXPECT_THAT(drive.warnings, IsEmpty());
}

TEST(FlatClouds, PointsWithoutZAreReadFromEachFormat) {
    const Scratch scratch;
    const Cloud room =
        read_scan(read_drive({scratch.write("a.clf", carmen_log("FLASER"))}), 0).cloud;
    std::string rows;
    std::string floats;
    std::string doubles;
    std::string with_zeros;
    std::vector<float> values;
    for (const Point& point : room) {
        rows += fmt::format("{} {}\n", point.x, point.y);
        floats += bytes_of(point.x, point.y);
        doubles += bytes_of(double{point.x}, double{point.y});
        with_zeros += bytes_of(point.x, point.y, 0.F, 0.F);
        values.insert(values.end(), {point.x, point.y});
    }
    for (const auto& [name, content] : std::vector<std::pair<std::string, std::string>>{
             {"a.xyz", rows},
             {"b.xyz", "x y\n" + rows},
             {"a.pcd", "FIELDS x y\nSIZE 4 4\nTYPE F F\nPOINTS 180\nDATA binary\n" + floats},
             {"a.ply",
              "ply\nformat ascii 1.0\nelement vertex 180\nproperty float x\nproperty float "
              "y\nend_header\n" +
                  rows},
             {"a.npy", npy_bytes<float>("'<f4'", "(180, 2)", values)},
             {"a.bin", floats},
             {"b.bin", doubles},
             {"c.bin", with_zeros}}) {
        const Cloud read = read_scan(scratch.write(name, content)).cloud;
        ASSERT_EQ(read.size(), room.size()) << name;
        EXPECT_THAT(read[60], testing::FieldsAre(room[60].x, room[60].y, 0, 0)) << name;
    }
    EXPECT_THAT(
        error_of([&] {
            read_scan(scratch.write(
                "h.pcd", "FIELDS x y h\nSIZE 4 4 4\nTYPE F F F\nPOINTS 1\nDATA ascii\n1 2 3\n"));
        }),
        mentions("h.pcd", "lack x, y or z"));
}

TEST(FlatClouds, RowsOfAnglesAndRangesAreNotTakenForPoints) {
    const Scratch scratch;
    for (const char* row : {"{0} {1} {2}\n", "{1},{2},{0}\n", "{1} {2}\n", "{3} {4}\n"}) {
        std::string rows;
        for (int ray = 0; ray < 360; ++ray) {
            const double range_m = 2 + std::sin(ray / 20.0);
            rows += fmt::format(fmt::runtime(row), 15, (ray + 200) % 360 + 0.25, 1000 * range_m,
                                to_radians(ray), range_m);
        }
        EXPECT_THAT(error_of([&] { read_scan(scratch.write("a.xyz", rows)); }),
                    mentions("a.xyz", "angles and ranges"))
            << row;
    }
}

TEST(FlatClouds, AreThoseInOnePlaneThatIsNoGround) {
    Cloud walls = random_structure(1);
    EXPECT_FALSE(is_flat(walls));
    for (Point& point : walls) point.z = 0.3F + 0.02F * point.x;
    EXPECT_TRUE(is_flat(walls));
    walls[walls.size() / 3 + 1].z += 0.5F;
    EXPECT_FALSE(is_flat(walls));
    EXPECT_FALSE(is_flat(flat_ground(1.7F)));
}

}  // namespace
}  // namespace loopscope::test
