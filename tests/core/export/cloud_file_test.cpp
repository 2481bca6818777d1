#include "core/export/cloud_file.h"

#include "core/io/drives/scan.h"
#include "core/mapping/merged_cloud.h"
#include "core/registration/fit_quality.h"
#include "core/study/correction.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class CloudFile : public testing::Test {
protected:
    Scratch scratch;
    Job job;
    Study study{read_drive({write_block_drive(scratch / "back", "back")}), std::nullopt, {}, job};
    const Drive& drive = study.drive();
};

TEST_F(CloudFile, HoldsEveryScanAtItsPoseInBothFormats) {
    const Cloud last = transformed(read_scan(drive, drive.scans.size() - 1).cloud,
                                   drive.ground_truth.poses.back());
    for (const char* name : {"map.pcd", "map.PLY"}) {
        const WrittenCloud written =
            write_merged_cloud(scratch / name, study, drive.ground_truth.poses, {}, job);
        const Cloud cloud = read_scan(scratch / name).cloud;
        EXPECT_EQ(cloud.size(), written.points);
        EXPECT_LE(std::ranges::max(residuals_m(last, cloud)), 2 * std::sqrt(3) * written.voxel_m);
    }
    EXPECT_THAT(error_of<UsageError>([&] {
                    write_merged_cloud(scratch / "map.las", study, drive.ground_truth.poses, {},
                                       job);
                }),
                mentions("map.las", ".pcd or .ply"));
}

TEST_F(CloudFile, StaysWithinItsBudgetAndKeepsUtmCoordinates) {
    std::vector<Pose> poses = drive.ground_truth.poses;
    for (Pose& pose : poses) pose.pretranslate(Eigen::Vector3d(500'000, 5'000'000, 0));
    const WrittenCloud written = write_merged_cloud(scratch / "utm.ply", study, poses, {}, job,
                                                    {.has_doubles = true, .max_points = 5000});
    EXPECT_THAT(written.points, testing::AllOf(testing::Gt(500), testing::Le(5000)));
    const std::string bytes = read_file(scratch / "utm.ply");
    ASSERT_THAT(bytes.substr(0, 200), mentions("property double x"));
    const std::size_t start = bytes.find("end_header\n") + 11;
    ASSERT_EQ(bytes.size() - start, 28 * written.points);
    Eigen::Vector3d first;
    std::memcpy(first.data(), bytes.data() + start, 3 * sizeof(double));
    EXPECT_LT((first - poses.front().translation()).norm(), 150);
}

TEST_F(CloudFile, InUtmHasFloatsAboutAStatedOriginAndNoStrayScan) {
    std::vector<Pose> poses = drive.ground_truth.poses;
    for (Pose& pose : std::span(poses).subspan(1))
        pose.pretranslate(Eigen::Vector3d(500'000, 5'000'000, 0));
    for (const char* name : {"utm.pcd", "utm.ply"}) {
        const WrittenCloud written =
            write_merged_cloud(scratch / name, study, poses, {}, job, {.voxel_m = 0.1});
        EXPECT_EQ(written.voxel_m, 0.1);
        EXPECT_THAT(written.warnings, testing::ElementsAre(mentions("origin 500", " 5000000 0"),
                                                           mentions("leaves out 1 scan")));
        EXPECT_THAT(read_file(scratch / name).substr(0, 200),
                    mentions(" origin 500", " 5000000 0\n"));
        const Cloud last = transformed(read_scan(drive, poses.size() - 1).cloud,
                                       Eigen::Translation3d(-written.origin) * poses.back());
        EXPECT_LE(std::ranges::max(residuals_m(last, read_scan(scratch / name).cloud)), 0.35);
    }
}

TEST_F(CloudFile, TheShownCloudIsBoundedAndAnyLeadingPartCoversTheDrive) {
    const MergedCloud cloud = merged_cloud_of(study, {}, job, 4000);
    EXPECT_THAT(cloud.points.size(), testing::AllOf(testing::Gt(3000), testing::Le(4000)));
    std::vector<bool> is_seen(drive.scans.size());
    for (const MapPoint& point : std::span(cloud.points).first(1000))
        is_seen.at(cloud.scan_numbers[point.slot]) = true;
    EXPECT_THAT(is_seen, testing::Each(true));
}

}  // namespace
}  // namespace loopscope::test
