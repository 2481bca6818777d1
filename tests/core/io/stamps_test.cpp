#include "core/io/poses/stamps.h"

#include <fmt/format.h>

#include "core/io/poses/file_names.h"
#include "tests/support/scan_writer.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr std::int64_t kSecond = 1'000'000'000;
constexpr std::int64_t kEpoch = 1'600'000'000 * kSecond;  // 2020-09-13 12:26:40 UTC

TEST(Stamps, AreFoundInFileNamesOfTheUsualForms) {
    const auto are_at = [](std::int64_t start) {
        return ElementsAre(start + 5'000'000, start + 500'000'000, start + kSecond + 250'000'000);
    };
    for (const std::vector<fs::path>& names : std::vector<std::vector<fs::path>>{
             {"cloud_1600000000_005000000.pcd", "cloud_1600000000_500000000.pcd",
              "cloud_1600000001_250000000.pcd"},
             {"1600000000-5000000.ply", "1600000000-500000000.ply", "1600000001-250000000.ply"},
             {"1600000000.5000000.pcd", "1600000000.500000000.pcd", "1600000001.250000000.pcd"},
             {"1600000000_005000.pcd", "1600000000_500000.pcd", "1600000001_250000.pcd"},
             {"0_1600000000.005_os1.pcd", "1_1600000000.5_os1.pcd", "2_1600000001.25_os1.pcd"},
             {"n8__1600000000005000.pcd.bin", "n8__1600000000500000.pcd.bin",
              "n8__1600000001250000.pcd.bin"},
             {"2020-09-13-12-26-40-005.pcd", "2020-09-13-12-26-40-500.pcd",
              "2020-09-13-12-26-41-250.pcd"}})
        EXPECT_THAT(stamps_in_names(names), are_at(kEpoch)) << names[0];
    for (const std::vector<fs::path>& names : std::vector<std::vector<fs::path>>{
             {"7158.005.pcd", "7158.500.pcd", "7159.250.pcd"},
             {"scan_7158_005000000.pcd", "scan_7158_500000000.pcd", "scan_7159_250000000.pcd"},
             {"7158005000000.bin", "7158500000000.bin", "7159250000000.bin"}})
        EXPECT_THAT(stamps_in_names(names), are_at(7158 * kSecond)) << names[0];
}

TEST(Stamps, FrameNumbersAreNoTimes) {
    for (const std::vector<fs::path>& names : std::vector<std::vector<fs::path>>{
             {"000000.bin", "000005.bin", "000010.bin"},
             {"run2_000000000.pcd", "run2_000000005.pcd", "run2_000000010.pcd"},
             {"1600000000_0.pcd", "1600000000_5.pcd", "1600000000_10.pcd"}}) {
        EXPECT_THAT(stamps_in_names(names), IsEmpty()) << names[0];
        EXPECT_THAT(numbers_in_names(names), ElementsAre(0, 5, 10)) << names[0];
    }
}

TEST(Stamps, ATimesFileMayHaveCalendarTimesOrTwoColumns) {
    const Scratch scratch;
    for (const char* text :
         {"2020-09-13 12:26:40.25\n2020-09-13 12:26:41.5\n",
          "2020-09-13T14:26:40,25+02:00\n2020-09-13T12:26:41.5Z\n",
          "sec,nsec\n1600000000,250000000,\n1600000001,500000000,\n",
          "0 1600000000.25\n1 1600000001.5\n", "1600000000250000 1\n1600000001500000 1\n"})
        EXPECT_THAT(read_stamps(scratch.write("times.txt", text)),
                    ElementsAre(kEpoch + 250'000'000, kEpoch + 1'500'000'000))
            << text;
    EXPECT_FALSE(parse_time("2021-02-30 12:00:00"));
}

TEST(Stamps, SecondsAndTheirFractionAreJoinedUnderAnyUsualNames) {
    const Scratch scratch;
    const auto stamp_of = [&](const std::string& names, const std::string& values) {
        return read_trajectory(scratch.write("a.csv", names + ",x,y,z\n" + values + ",1.5,2,3\n"))
            .stamps_ns.at(0);
    };
    for (const char* names :
         {"stamp_sec,stamp_nsec", "secs,nsecs", "time_s,time_ns", "Seconds,Nanoseconds",
          "header.stamp.sec,header.stamp.nanosec", "t [s],t [ns]", "timestamp,nsec"})
        EXPECT_EQ(stamp_of(names, "1600000000,5000"), kEpoch + 5000) << names;
    EXPECT_EQ(stamp_of("tv_sec,tv_usec", "1600000000,5"), kEpoch + 5000);
    EXPECT_EQ(stamp_of("Time,header.stamp.secs,header.stamp.nsecs", "1600000009.5,1600000000,5000"),
              kEpoch + 5000);
    EXPECT_EQ(stamp_of("gps_time", "2020-09-13 12:26:40.000005"), kEpoch + 5000);
    EXPECT_EQ(stamp_of("time_s,time_ns", "1600000000,1600000000000005000") / kSecond,
              kEpoch / kSecond);
}

using Pairings = WrittenLap;

TEST_F(Pairings, TimesWinOverLinesThoughTheCountsAreEqual) {
    write_stamped_scans();
    // The first pose is a second early, and that of scan 30 is missing.
    write_rows("poses.txt", [&](auto row) {
        const std::size_t i = row == 0 || row > 30 ? row : row - 1;
        std::string line = tum_row(stamp_of_scan(i) - (row == 0 ? kSecond : 0), lap.poses[i]);
        return line.substr(0, line.size() - 1);
    });
    const Drive drive = read_drive({scratch.path()});
    EXPECT_EQ(drive.frames.pairing, "by time");
    EXPECT_TRUE(drive.ground_truth.poses.at(10).isApprox(lap.poses[10], 1e-5));
}

TEST_F(Pairings, ATimesFileIsFollowedAcrossLostScans) {
    write_scans([](auto i) { return fmt::format("cloud_{}.pcd", i); });
    fs::remove(scratch / "cloud_7.pcd");
    write_rows("times.txt", seconds);
    write_rows("poses.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    const Drive drive = read_drive({scratch.path()});
    EXPECT_EQ(drive.stamps_ns.at(7), stamp_of_scan(8));
    EXPECT_TRUE(drive.ground_truth.poses.at(7).isApprox(lap.poses[8], 1e-5));
}

TEST_F(Pairings, ALastLineThatIsCutAnywhereIsLeftOutByItsNumber) {
    write_numbered_scans();
    std::string whole;
    for (const Pose& pose : lap.poses) whole += to_kitti_row(pose);
    for (const std::size_t cut : {2, 5, 14, 20, 100, 200}) {
        scratch.write("poses.txt", whole.substr(0, whole.size() - cut));
        const Drive drive = read_drive({scratch.path()});
        EXPECT_EQ(drive.scans.size(), kScans - 1) << cut;
        EXPECT_THAT(drive.warnings, testing::Contains(mentions("line 40", "cut off"))) << cut;
    }
    scratch.write("poses.txt", whole.substr(0, whole.size() - 1));
    EXPECT_THAT(read_drive({scratch.path()}).warnings, IsEmpty());
}

TEST(EmptyColumns, KeepTheHeadersNamesOrAreNamedInTheError) {
    const Scratch scratch;
    const Trajectory remarked = read_trajectory(scratch.write(
        "a.csv", "t,qw,qx,qy,qz,x,y,z,remark\n1,0,0,0,1,4,5,6,\n2,0,0,0,1,7,8,9,door\n"));
    EXPECT_TRUE(
        remarked.poses.at(1).isApprox(Eigen::Translation3d(0, 0, 9) * to_pose({7, 8, 180})));
    EXPECT_THAT(
        error_of([&] {
            read_trajectory(scratch.write("b.csv", "t,x,y,z,qx,qy,qz,qw\n1,4,5,6,0,0,0,\n"));
        }),
        mentions("line 2", "column 8", "qw", "empty"));
}

}  // namespace
}  // namespace loopscope::test
