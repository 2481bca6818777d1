#include "core/io/reading.h"

#include <set>
#include "core/evaluation/trajectory_error.h"
#include "core/export/drawn_paths.h"
#include "core/export/graph_files.h"
#include "core/mapping/merged_cloud.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/report/report.h"
#include "core/study/drive_odometry.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// Keeps only these scans of a drive, and no reference poses.
Drive part_of(const Drive& whole, int first, int end) {
    Drive part = whole;
    const auto cut = [&](auto& values) {
        if (!values.empty()) values = {values.begin() + first, values.begin() + end};
    };
    cut(part.scans);
    cut(part.records);
    cut(part.odometry);
    cut(part.stamps_ns);
    part.ground_truth = {};
    return part;
}

/// The lap is the map, and the next day's drive has its own origin.
class Sessions : public testing::Test {
protected:
    std::shared_ptr<Study> open(bool with_reference) {
        Project project{{drive_folder}, {{map_folder}}};
        project.drive.reading.set(kPosesAreOdometry, !with_reference);
        project.maps[0].reading.set(kPosesAreOdometry, !with_reference);
        return open_study(project, job);
    }

    Result run(Study& study) { return study.run(study.resolve({}), job); }

    Scratch scratch;
    fs::path map_folder = write_block_drive(scratch / "lap");
    fs::path drive_folder = write_block_drive(scratch / "next-day", "next-day");
    Job job;
};

TEST_F(Sessions, ReferencesInTwoFramesAreAlignedWithAWarning) {
    const auto study = open(true);
    const Result result = run(*study);
    EXPECT_THAT(result.warnings, testing::Contains(mentions("another frame", "90°")));
    EXPECT_EQ(result.metrics.revisits, result.metrics.keyframes);
    EXPECT_GT(result.metrics.best_f1.f1(), 0.95);

    const auto same_frame =
        open_study({{write_block_drive(scratch / "back", "back")}, {{map_folder}}}, job);
    EXPECT_THAT(same_frame->drive().warnings, testing::IsEmpty());
}

TEST_F(Sessions, WithOdometryAloneBothGoIntoOneGraph) {
    const auto told = open(true);
    const auto study = open(false);
    const Result result = run(*study);
    ASSERT_TRUE(result.is_estimated());
    EXPECT_FALSE(DrawnPaths(*study, &result).is_side_by_side);
    const GraphLoops loops(*study, loop_edges(*study, result, threshold_of(result)));
    EXPECT_GT(loops.found.size(), 0.9 * result.metrics.keyframes);
    EXPECT_THAT(loops.own, testing::Not(testing::IsEmpty())) << "the lap closes a loop of its own";

    const Correction correction = correct_odometry(*study, loops, {}, job, result.drift);
    std::vector<Pose> truth = told->database_drive().ground_truth.poses;
    truth.insert(truth.end(), told->drive().ground_truth.poses.begin(),
                 told->drive().ground_truth.poses.end());
    EXPECT_LT(trajectory_error_m(correction.poses, truth), 0.3);
    EXPECT_TRUE(correction.poses[0].isApprox(study->database_drive().odometry[0]));
    EXPECT_THAT(loops_file_content("joint.g2o", *study, loops, job),
                mentions("VERTEX_SE3:QUAT " + std::to_string(truth.size() - 1) + " "));

    const MergedCloud cloud = merged_cloud_of(*study, {}, job);
    const std::vector<Pose> apart = result.odometry->poses;
    const auto shared = [&](const std::vector<Pose>& poses) {
        std::map<std::pair<long, long>, std::set<bool>> drives_in_cell;
        for (const MapPoint& point : cloud.points) {
            const std::size_t scan = cloud.scan_numbers[point.slot];
            const Eigen::Vector3d place = poses[scan] * point.place.cast<double>();
            drives_in_cell[{std::lround(place.x() / 0.2), std::lround(place.y() / 0.2)}].insert(
                scan < study->database_drive().scans.size());
        }
        return std::ranges::count_if(drives_in_cell,
                                     [](const auto& cell) { return cell.second.size() == 2; });
    };
    EXPECT_GT(shared(correction.poses), 4 * shared(apart));
}

TEST_F(Sessions, ALoopWithinOneOfThemCanBeSwitchedOff) {
    const auto study = open(false);
    const Result result = run(*study);
    const std::vector<LoopEdge> loops = loop_edges(*study, result, threshold_of(result));
    UserConfig user_config;
    for (const LoopEdge& loop : loops) {
        if (loop.span == LoopSpan::within_map) user_config.graph_edits.switches[loop.id()] = false;
    }
    const std::size_t switched = user_config.graph_edits.switches.size();
    ASSERT_GT(switched, 10);
    const Result edited = study->run(study->resolve(user_config), job);
    const std::vector<LoopEdge> listed = loop_edges(*study, edited, threshold_of(edited));
    EXPECT_EQ(listed.size(), loops.size());
    EXPECT_THAT(GraphLoops(*study, listed).own, testing::IsEmpty());
    EXPECT_EQ(edited.estimate->loops, result.estimate->loops - switched);
}

TEST_F(Sessions, DrivesThatShareNoPlaceAreNotAligned) {
    const Drive lap = read_drive({map_folder});
    Study study(part_of(lap, 50, 72), part_of(lap, 0, 22), {}, job);
    const Result result = run(study);
    EXPECT_THAT(result.why_no_figures, mentions("share no place"));
    EXPECT_TRUE(DrawnPaths(study, &result).is_side_by_side);
    const GraphLoops loops = confirmed_edges(study, result, 2);
    EXPECT_THAT(loops.found, testing::IsEmpty());
    EXPECT_THAT(correct_odometry(study, loops, {}, job).apart, mentions("stays apart"));
    EXPECT_THAT(error_of([&] { loops_file_content("joint.g2o", study, loops, job); }),
                mentions("no confirmed loop joins it"));
}

TEST_F(Sessions, ScansAloneAreEnoughForBothAndForAReport) {
    for (const fs::path& folder : {map_folder, drive_folder}) {
        fs::remove(folder / "poses/00.txt");
        fs::remove(folder / "sequences/00/odometry.txt");
    }
    const auto study = open(false);
    const Result result = run(*study);
    ASSERT_TRUE(result.is_estimated());
    EXPECT_GT(result.metrics.best_f1.f1(), 0.95);
    EXPECT_THAT(make_report(*study, result, threshold_of(result), job),
                mentions("estimated from the scans"));
}

TEST(ImageOdometry, FollowsABendOfUnderAPixelAScan) {
    SKIP_WITHOUT_REAL_DATA();
    const Drive whole = read_drive({real_data("kitti-00-bev")});
    Drive bend = part_of(whole, 3980, 4250);
    Job job;
    adopt_odometry(match_odometry(bend, {}, nullptr, job), bend);
    ASSERT_TRUE(bend.has_scan_odometry);
    EXPECT_LT(pose_error(bend.odometry.back(),
                         whole.ground_truth.poses[3980].inverse() * whole.ground_truth.poses[4249])
                  .rotation_deg,
              8)
        << "the road turns by over 40°";
}

}  // namespace
}  // namespace loopscope::test
