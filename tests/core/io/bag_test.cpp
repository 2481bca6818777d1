
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/reading.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/support/bag_writer.h"
#include "tests/support/bytes.h"
#include "tests/support/layout_writer.h"
#include "tests/support/real_data.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::Contains;
using testing::ElementsAre;

const Cloud kPoints = {{1, 2, 3, 40}, {-4, 5, 6, 50}, {7, -8, 9, 60}, {1, 1, -1, 70}};

/// Scan i has i + 1 as its first x.
std::vector<BagMessage> numbered_clouds(bool cdr, std::size_t count) {
    std::vector<BagMessage> messages;
    for (std::size_t i = 0; i < count; ++i)
        messages.push_back(Messages{cdr}.cloud("/points", stamp_of_scan(i), "lidar",
                                               Cloud(30, {static_cast<float>(i + 1), 2, 3, 4})));
    return messages;
}

TEST(Bag, CloudsOfAnyFieldLayoutAreChosenByTopic) {
    const Scratch scratch;
    for (const Messages make : {Messages{false}, Messages{true}}) {
        const std::vector<BagMessage> messages = {
            make.odd_cloud("/odd", 5, kPoints), make.livox("/livox/lidar", 6, kPoints),
            make.cloud("/os/points", 7, "lidar", kPoints), make.odd_cloud("/odd", 8, kPoints)};
        const fs::path file =
            scratch.write("a.BAG", make.cdr ? mcap(messages, "") : ros1_bag(messages, "none"));
        for (const char* topic : {"", "livox/lidar", "/OS/points"})
            EXPECT_EQ(as_kitti_bin(read_scan(read_drive({.path = file, .topic = topic}), 0).cloud),
                      as_kitti_bin(kPoints))
                << topic;
        EXPECT_THAT(read_drive({file}).warnings,
                    ElementsAre(mentions("/odd, /os/points, /livox/lidar", "--topic")));
        EXPECT_THAT(error_of([&] { read_drive({.path = file, .topic = "/velodyne"}); }),
                    mentions("a.BAG", "/velodyne", "/odd"));
    }
}

TEST(Bag, ARecordingCutShortOpensUpToTheCut) {
    const Scratch scratch;
    write_sqlite_bag(scratch / "whole.db3", numbered_clouds(true, 40));
    for (const std::string& whole :
         {ros1_bag(numbered_clouds(false, 40), "none"), ros1_bag(numbered_clouds(false, 40), "bz2"),
          ros1_bag(numbered_clouds(false, 40), "lz4"), mcap(numbered_clouds(true, 40), "zstd"),
          mcap(numbered_clouds(true, 40), "unchunked"), read_file(scratch / "whole.db3")}) {
        SCOPED_TRACE(whole.substr(0, 8));
        EXPECT_THAT(read_drive({scratch.write("whole.bag", whole)}).warnings, testing::IsEmpty());
        for (std::size_t percent = 30; percent < 100; percent += 3) {
            const Drive drive = read_drive(
                {scratch.write("cut.bag.active", whole.substr(0, percent * whole.size() / 100))});
            EXPECT_THAT(drive.warnings, ElementsAre(mentions("cut.bag.active", "cut short")));
            EXPECT_NEAR(static_cast<double>(drive.scans.size()), 0.4 * static_cast<double>(percent),
                        8);
            for (std::size_t scan = 0; scan + 1 < drive.scans.size(); ++scan)
                ASSERT_EQ(read_scan(drive, scan).cloud[0].x, scan + 1);
        }
    }
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 3)
        << "nothing is written beside a bag";
}

TEST(Bag, ADamagedChunkCostsOnlyItsOwnScans) {
    const Scratch scratch;
    std::string bytes = mcap(numbered_clouds(true, 15), "lz4");
    bytes[bytes.find("lz4", bytes.find("lz4") + 1) + 60] ^= 0x55;
    const Drive drive = read_drive({scratch.write("a.mcap", bytes)});
    ASSERT_EQ(drive.scans.size(), 15);
    EXPECT_EQ(read_scan(drive, 12).cloud[0].x, 13);
    EXPECT_THAT(error_of([&] { read_scan(drive, 7); }), mentions("a.mcap", "chunk at byte"));
}

TEST(Bag, AChunkThatClaimsTooMuchIsRefused) {
    const Scratch scratch;
    std::string bytes = ros1_bag(numbered_clouds(false, 2), "lz4");
    bytes.replace(bytes.find("size=") + 5, 4, bytes_of(4'000'000'000U));
    EXPECT_THAT(error_of([&] { read_scan(read_drive({scratch.write("a.bag", bytes)}), 0); }),
                mentions("a.bag", "1 GiB"));
}

class BagPoses : public testing::Test {
protected:
    /// The truth goes 2 m a scan and the odometry 3 m. The clouds are stamped this much too late.
    DriveSource write(std::int64_t clock_error_ns = 0) const {
        const Messages make;
        std::vector<BagMessage> messages = {
            make.pose("/move_base/goal", stamp_of_scan(0), {"map", "", to_pose({9, 9, 0})})};
        for (int i = 0; i < 6; ++i) {
            messages.push_back(make.pose("/ground_truth", stamp_of_scan(i),
                                         {"map", "lidar", to_pose({2.0 * i, 0, 0})}));
            messages.push_back(make.pose("/wheel/odom", stamp_of_scan(i),
                                         {"odom", "lidar", to_pose({3.0 * i, 0, 0})}));
            messages.push_back(
                make.cloud("/points", stamp_of_scan(i) + clock_error_ns, "lidar", kPoints));
            messages.back().time_ns = stamp_of_scan(i);
        }
        return {scratch.write("a.bag", ros1_bag(messages, "none"))};
    }

    Scratch scratch;
};

TEST_F(BagPoses, TheTruthIsTheReferenceUnlessAnotherTopicIsNamed) {
    DriveSource source = write();
    EXPECT_EQ(read_drive(source).ground_truth.poses.at(5)(0, 3), 10);
    EXPECT_EQ(read_drive(source).odometry.at(5)(0, 3), 15);
    source.pose_topic = "/wheel/odom";
    EXPECT_EQ(read_drive(source).ground_truth.poses.at(5)(0, 3), 15);
    EXPECT_THAT(read_drive(source).odometry, testing::IsEmpty())
        << "the reference is not handed to methods";
    source.pose_topic = kNoTopic;
    EXPECT_THAT(read_drive(source).ground_truth.poses, testing::IsEmpty());
    EXPECT_EQ(read_drive(source).odometry.size(), 6);
}

TEST_F(BagPoses, CloudsOnAnotherClockPairByTheirArrival) {
    const Drive drive = read_drive(write(-stamp_of_scan(0) + 1000));
    EXPECT_EQ(drive.ground_truth.poses.at(4)(0, 3), 8);
    EXPECT_THAT(drive.warnings, Contains(mentions("another clock")));
}

TEST(Bag, RealBagsHaveTheirKnownCounts) {
    SKIP_WITHOUT_REAL_DATA();
    const Drive luminar =
        read_drive({.path = real_data("formats/ros/luminar.bag"), .pose_topic = "none"});
    EXPECT_EQ(luminar.scans.size(), 5);
    EXPECT_EQ(read_drive({real_data("formats/ros/luminar.bag")}).scans.size(), 5);
    EXPECT_GT(read_scan(luminar, 4).cloud.size(), 1000);
    const Drive ouster = read_drive({real_data("formats/ros/ouster.mcap")});
    ASSERT_EQ(ouster.scans.size(), 2);
    const Scan scan = read_scan(ouster, 1);
    EXPECT_EQ(scan.cloud.size() + scan.dropped, 64 * 2048);
    EXPECT_THAT(
        error_of([] { read_drive({real_data("formats/ros/no-clouds")}); }),
        mentions("no point clouds", "/tf (tf2_msgs/TFMessage, 517 messages)", "/tf_static"));
}

}  // namespace
}  // namespace loopscope::test
