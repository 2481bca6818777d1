#include "core/check/findings.h"
#include "core/evaluation/trajectory_error.h"
#include "core/export/graph_files.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Result run_method(Study& study, const std::string& method = "consensus",
                  const LoopLabels& labels = {}) {
    UserConfig user_config;
    user_config.choose_method(method);
    user_config.labels = labels;
    Job job;
    return study.run(study.resolve(user_config), job);
}

std::vector<Pose> with_heading_drift(const std::vector<Pose>& poses, double deg_per_km) {
    std::vector<Pose> drifted = {poses.front()};
    for (std::size_t i = 1; i < poses.size(); ++i) {
        const Pose step = poses[i - 1].inverse() * poses[i];
        drifted.push_back(drifted.back() * step *
                          to_pose({.yaw_deg = deg_per_km * step.translation().norm() / 1000}));
    }
    return drifted;
}

TEST(HiddenTruth, TheSampleExportsNoFalseLoopAndClosesItsRevisits) {
    Job job;
    Drive drive = open_drive({"sample"}, job);
    const std::vector<Pose> truth = std::exchange(drive.ground_truth.poses, {});
    Study study(drive, std::nullopt, {}, job);
    const Result result = run_method(study);
    std::set<int> closed;
    for (const GraphEdge& edge : confirmed_edges(study, result, threshold_of(result))) {
        EXPECT_TRUE(
            pose_error(edge.T_from_to, truth[edge.from].inverse() * truth[edge.to]).is_success())
            << edge.to;
        closed.insert(edge.to);
    }
    const Schedule schedule = schedule_within(truth, {});
    const std::vector<NearestPlace> nearest = nearest_places(schedule, truth, truth, {});
    int revisits = 0;
    int found = 0;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (!nearest[i].is_within(10)) continue;
        ++revisits;
        found += static_cast<int>(closed.contains(schedule.queries[i]));
    }
    EXPECT_GE(found, 0.95 * revisits);
    EXPECT_GT(result.consistency_at(threshold_of(result)).rejected, 20) << "the twin estates";
    EXPECT_NEAR(result.metrics.revisits, revisits, 0.03 * revisits);
    ASSERT_TRUE(result.is_estimated());
    EXPECT_LT(trajectory_error_m(result.estimate->poses, truth), 0.6);
}

class BlindLap : public testing::Test {
protected:
    Study study_of(const std::vector<Pose>& poses, const std::vector<Pose>& odometry) {
        Drive changed = drive;
        changed.ground_truth.poses = poses;
        changed.odometry = odometry;
        return {changed, std::nullopt, {}, job};
    }

    Scratch scratch;
    Drive drive = read_drive({write_block_drive(scratch / "lap")});
    Job job;
};

TEST_F(BlindLap, AnyMethodGetsNearlyItsTrueFiguresUnderHeavyDrift) {
    Study told = study_of(drive.ground_truth.poses, {});
    Study blind = study_of({}, with_heading_drift(drive.ground_truth.poses, 80));
    for (const char* method : {"scan-context", "ring"}) {
        const Result truly = run_method(told, method);
        const Result estimated = run_method(blind, method);
        EXPECT_NEAR(estimated.metrics.revisits, truly.metrics.revisits, 1);
        EXPECT_NEAR(estimated.metrics.best_f1.f1(), truly.metrics.best_f1.f1(), 0.04);
        EXPECT_THAT(estimated.protocol(false), mentions("estimated"));
        const std::vector<GraphEdge> edges =
            confirmed_edges(blind, estimated, threshold_of(estimated));
        EXPECT_GT(edges.size(), 10);
        for (const GraphEdge& edge : edges)
            EXPECT_LT(pose_error(edge.T_from_to, drive.ground_truth.poses[edge.from].inverse() *
                                                     drive.ground_truth.poses[edge.to])
                          .translation_m,
                      0.3);
    }
}

TEST_F(BlindLap, WithNothingConfirmedThereAreNoFiguresAndNoLoops) {
    drive.scans.resize(80);
    drive.records.resize(80);
    drive.odometry.resize(80);
    Study study = study_of({}, drive.odometry);
    const Result result = run_method(study);
    EXPECT_THAT(result.why_no_figures, mentions("no loop could be confirmed"));
    EXPECT_EQ(threshold_of(result), result.config.values[*result.config.method->threshold]);
    EXPECT_THAT(confirmed_edges(study, result, 2), testing::IsEmpty());
    EXPECT_THAT(error_of([&] { study.run_for_scores(result.config, job); }),
                mentions("none can be estimated"));
}

TEST_F(BlindLap, LabelsHaveTheLastWord) {
    Study study = study_of({}, drive.odometry);
    const Result plain = run_method(study);
    const Loop& right = plain.loops.back();
    const Loop& wrong = *plain.loop_of(60);
    ASSERT_TRUE(right.is_confirmed() && !wrong.is_confirmed());
    const Result labelled =
        run_method(study, "consensus",
                   {{{right.query, right.match}, false}, {{wrong.query, wrong.match}, true}});
    std::set<int> exported;
    for (const GraphEdge& edge : confirmed_edges(study, labelled, threshold_of(plain)))
        exported.insert(edge.to);
    EXPECT_TRUE(exported.contains(wrong.query));
    EXPECT_FALSE(exported.contains(right.query));
}

TEST_F(BlindLap, AReferenceThatDriftsIsReportedAndCanBeUsedAsOdometry) {
    Study sound = study_of(drive.ground_truth.poses, {});
    EXPECT_EQ(run_method(sound).reference_doubt, "");

    std::string rows;
    for (const Pose& pose : with_heading_drift(drive.ground_truth.poses, 80))
        rows += to_kitti_row(pose);
    DriveSource source{drive.scans[0].parent_path(), scratch.write("drifting.txt", rows)};
    source.reading.set(kPoseFrame, "lidar");
    Study drifting(read_drive(source), std::nullopt, {}, job);
    const std::string doubt = run_method(drifting).reference_doubt;
    EXPECT_THAT(doubt, mentions("contradict the reference", "odometry"));

    UserConfig user_config;
    drifting_reference(doubt).fix.value_or(Fix{}).apply(source, user_config);
    Study mended(read_drive(source), std::nullopt, {}, job);
    EXPECT_TRUE(run_method(mended).is_estimated());
}

TEST_F(BlindLap, StepsOfADivergedReferenceAreFound) {
    const ScanProfile profile = profile_drives({&drive}, {}, job);
    EXPECT_THAT(check_reference_steps(drive, {}, profile, job).contradicted, testing::IsEmpty());
    for (std::size_t scan = 100; scan < drive.ground_truth.poses.size(); ++scan)
        drive.ground_truth.poses[scan] = drive.ground_truth.poses[scan - 1] * to_pose({2, 0, 15});
    const std::vector<int> contradicted =
        check_reference_steps(drive, {}, profile, job).contradicted;
    EXPECT_GE(contradicted.size(), 4);
    EXPECT_THAT(contradicted, testing::Each(testing::Ge(99)));
}

TEST_F(BlindLap, LoopsAcrossAStoreyGetAWarning) {
    for (std::size_t scan = 60; scan < drive.odometry.size(); ++scan)
        drive.odometry[scan](2, 3) += 3.2;
    Study study = study_of({}, drive.odometry);
    EXPECT_THAT(run_method(study).warnings, testing::Contains(mentions("3.2 m", "storey")));
}

TEST_F(BlindLap, AllLoopsCanBeExportedWithTheirVerdicts) {
    Study study = study_of({}, drive.odometry);
    const std::vector<LoopEdge> loops = loop_edges(study, run_method(study), 2);
    EXPECT_THAT(marked_loops_table(study, loops),
                mentions("qw,consistency\n", ",confirmed\n", ",rejected\n"));
}

}  // namespace
}  // namespace loopscope::test
