#include "core/study/study.h"

#include <set>

#include "core/diagnosis/verdict.h"
#include "core/export/matches.h"
#include "core/project/placement.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class StudyTest : public testing::Test {
protected:
    Result run(Study& study, const std::vector<std::string>& assignments = {}) {
        UserConfig user_config;
        user_config.choose_method("fresco");
        for (const std::string& assignment : assignments) user_config.assign(assignment);
        activities.clear();
        Job job([&](const Progress& progress) { activities.insert(progress.activity); });
        return study.run(study.resolve(user_config), job);
    }

    Study open(const CacheBudget& budget = {}) {
        Job job;
        return {drive, std::nullopt, {}, job, {budget}};
    }

    static std::string scores_of(const Result& result) { return matches_csv(result, 0); }

    Scratch scratch;
    Drive drive = read_drive({write_block_drive(scratch / "lap")});
    std::set<std::string> activities;
};

TEST_F(StudyTest, TheTrackUsesPastScansOnlyAndIsShownAsScored) {
    Job job;
    Study whole = open();
    const auto config = whole.resolve({});
    const Loop loop = *(whole.run(config, job).loops.end() - 8);
    const PairInspection pair = whole.inspect(config, loop.query, loop.match);
    EXPECT_EQ(pair.comparison.distance, loop.distance);
    EXPECT_GT(pair.trace.curves.at(0).x.size(), 5);

    drive.scans.resize(loop.query + 1);
    drive.ground_truth.poses.resize(loop.query + 1);
    drive.odometry.resize(loop.query + 1);
    EXPECT_EQ(open().run(config, job).loops.back().distance, loop.distance);
}

TEST_F(StudyTest, FindsTheLoopsOfALapWithTheirPoses) {
    Study study = open();
    const Result result = run(study);
    EXPECT_GT(result.metrics.revisits, 15);
    EXPECT_GT(result.metrics.best_f1.f1(), 0.9);
    EXPECT_GT(result.metrics.pose_success_rate, 0.9);
    EXPECT_THAT(result.warnings, IsEmpty());

    const Loop& loop = result.loops.back();
    const PairInspection pair = study.inspect(result.config, loop.query, loop.match);
    EXPECT_EQ(pair.comparison.distance, loop.distance);
    EXPECT_TRUE(pair.estimate && loop.pose &&
                pair.estimate->T_match_query.isApprox(loop.pose->T_match_query));
    EXPECT_THAT(error_of<UsageError>([&] { study.inspect(result.config, 9999, 0); }),
                mentions("no scan 9999"));
}

TEST_F(StudyTest, MatchesAReversedDriveAgainstAMap) {
    Job job;
    Study study(read_drive({write_block_drive(scratch / "back", "back")}), drive, {}, job);
    const Result result = run(study, {"protocol.map_spacing_m=4"});
    EXPECT_EQ(result.metrics.revisits, result.metrics.keyframes);
    EXPECT_GT(result.metrics.recall_at_n[0], 0.9);
    EXPECT_GT(result.metrics.pose_success_rate, 0.9);
    EXPECT_LT(result.database.size(), 0.6 * static_cast<double>(drive.scans.size()));
}

TEST_F(StudyTest, AChangeRecomputesFromItsOwnStage) {
    Study study = open();
    run(study);
    run(study,
        {"fresco.threshold=0.3", "protocol.radius_m=4", "scan-context.rings=9", "ground.cut_m=1"});
    EXPECT_THAT(activities, IsEmpty());
    const auto stages_run_for = [&](const std::string& assignment) {
        run(study, {assignment});
        // The graph is optimised again only if its loops have changed.
        std::erase_if(activities, [](const auto& one) { return one.starts_with("Optimising"); });
        return activities;
    };
    const char* const search = "Searching where the trajectory meets itself";
    EXPECT_THAT(
        stages_run_for("fresco.nicp_iterations=5"),
        ElementsAre("Estimating poses", "Registering further loops", "Registering loops", search));
    EXPECT_THAT(stages_run_for("fresco.cosine_weight=0"),
                ElementsAre("Comparing candidates", "Estimating poses", "Registering further loops",
                            "Registering loops", search));

    // The prepared scans are cached too: describing anew reads no file.
    fs::remove_all(scratch / "lap");
    const Result resized = run(study, {"fresco.bev_size=64"});
    EXPECT_THAT(activities, testing::Contains("Describing keyframes"));
    EXPECT_THAT(resized.warnings, IsEmpty());
    EXPECT_THAT(error_of([&] { run(study, {"ground.band_m=0.3"}); }),
                mentions("No keyframe can be read"));
}

TEST_F(StudyTest, ResultsDependOnNeitherThreadsNorCacheSize) {
    Study roomy = open();
    const std::string expected = scores_of(run(roomy));
    Study tight = open({.scan_bytes = 500'000, .descriptor_bytes = 10'000});
    with_threads(1, [&] { EXPECT_EQ(scores_of(run(tight)), expected); });
    EXPECT_LE(tight.retrieval().queries().cached_scan_bytes(), 500'000);
    EXPECT_GT(roomy.retrieval().queries().cached_scan_bytes(), 5'000'000);
}

TEST_F(StudyTest, ACancelledRunLeavesNothingHalfDone) {
    Study reference = open();
    const Result whole = run(reference);
    const std::string expected = scores_of(whole);
    for (const char* activity :
         {"Describing keyframes", "Shortlisting", "Comparing candidates", "Estimating poses"}) {
        Study study = open();
        Job job([&](const Progress& progress) {
            if (progress.activity == activity) job.cancel();
        });
        EXPECT_THROW(study.run(whole.config, job), Cancelled) << activity;
        EXPECT_EQ(scores_of(run(study)), expected) << activity;
    }
}

TEST_F(StudyTest, TheRankedResultComesBeforeThePoses) {
    Study study = open();
    Job job;
    std::vector<Result> early;
    const Result result = study.run(study.resolve({}), job,
                                    [&](Result ranked) { early.push_back(std::move(ranked)); });
    ASSERT_EQ(early.size(), 2);
    EXPECT_TRUE(early[0].poses_pending);
    EXPECT_TRUE(!early[1].poses_pending && !early[1].is_checked);
    EXPECT_FALSE(result.poses_pending);
    EXPECT_EQ(early[0].metrics.auc, result.metrics.auc);
}

TEST_F(StudyTest, ReferencePosesNeverReachTheScores) {
    const std::vector<std::string> every_scan = {"protocol.spacing_m=0", "protocol.exclude_m=0"};
    Study study = open();
    const Result truthful = run(study, every_scan);
    std::ranges::reverse(drive.ground_truth.poses);
    for (Pose& pose : drive.ground_truth.poses) pose = pose * to_pose({3, 7, 50});
    Study misled = open();
    const Result result = run(misled, every_scan);
    for (std::size_t i = 1; i < result.loops.size(); ++i) {
        const Loop& a = result.loops[i];
        const Loop& b = truthful.loops[i];
        EXPECT_EQ(std::pair(a.match, a.distance), std::pair(b.match, b.distance));
        EXPECT_TRUE(a.pose && b.pose &&
                    a.pose->T_match_query.matrix() == b.pose->T_match_query.matrix());
    }
}

TEST_F(StudyTest, DamagedScansAreSkippedAndReported) {
    fs::resize_file(drive.scans[4], 1001);
    fs::resize_file(drive.scans[5], 0);
    fs::resize_file(drive.scans[6], fs::file_size(drive.scans[6]) + 32);  // two all-zero points
    Study study = open();
    const Result result = run(study);
    EXPECT_THAT(result.warnings, ElementsAre(mentions("000004.bin", "cut off", "skipped"),
                                             mentions("000005.bin", "empty"),
                                             mentions("dropped 2 invalid points from 1 keyframe")));
    for (const Loop& loop : result.loops)
        EXPECT_THAT(loop.match, testing::Not(testing::AnyOf(4, 5)));
    EXPECT_GT(result.metrics.best_f1.f1(), 0.85);
}

TEST_F(StudyTest, RefinementGivesAYawOnlyMethodItsTranslation) {
    Study study = open();
    UserConfig user_config;
    user_config.choose_method("scan-context");
    user_config.assign("protocol.exclude_m=230");
    Job job;
    EXPECT_FALSE(study.run(study.resolve(user_config), job).metrics.translation_error_m);
    user_config.assign("refine.enabled=true");
    const auto error_m = study.run(study.resolve(user_config), job).metrics.translation_error_m;
    EXPECT_LT(error_m.value_or(Spread{.median = 9}).median, 0.3);
}

TEST_F(StudyTest, TheAcceptRulePlacesTheThreshold) {
    Study study = open();
    const auto point_under = [&](const std::vector<std::string>& assignments) {
        const Result result = run(study, assignments);
        return result.at(threshold_of(result));
    };
    const Metrics metrics = run(study, {"protocol.radius_m=1"}).metrics;
    EXPECT_EQ(point_under({"protocol.radius_m=1"}).f1(), metrics.best_f1.f1());
    EXPECT_EQ(point_under({"protocol.radius_m=1", "accept.rule=no-false-loops"}).recall(),
              metrics.full_precision.recall());
    EXPECT_EQ(point_under({"fresco.threshold=0.123"}).threshold, 0.123);
}

TEST(Verdict, SaysWhatHappenedWithTheNumbers) {
    UserConfig user_config;
    user_config.choose_method("fresco");
    const loopscope::ResolvedConfig config(user_config, {});
    Loop loop{.match = 7,
              .distance = 0.30004,
              .nearest = {8, 1.5},
              .is_revisit = true,
              .is_true = true,
              .offset_m = 2.5,
              .reference_yaw_deg = -175,
              .true_rank = 1,
              .database_size = 90};
    EXPECT_THAT(
        verdict_on(loop, 0.3, config),
        mentions("Scan 7", "2.5 m away in reverse", "0.30004 is over the threshold of 0.30000"));
    loop.is_true = false;
    loop.offset_m = 140;
    loop.true_rank = 4;
    EXPECT_THAT(verdict_on(loop, 0.5, config),
                mentions("140 m away", "within", "scan 8", "number 4"));
    loop.true_rank = 23;
    EXPECT_THAT(verdict_on(loop, 0.5, config), mentions("among the 20 candidates"));
}

}  // namespace
}  // namespace loopscope::test
