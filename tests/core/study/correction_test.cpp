#include "core/study/correction.h"

#include "core/evaluation/trajectory_error.h"
#include "core/export/graph_files.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Result run(Study& study, const std::vector<std::string>& settings = {},
           const LoopLabels& labels = {}) {
    UserConfig user_config;
    user_config.labels = labels;
    for (const std::string& setting : settings) user_config.assign(setting);
    Job job;
    return study.run(study.resolve(user_config), job);
}

/// Unlike an export, this keeps the loops that are not confirmed.
std::vector<GraphEdge> accepted_edges(const Study& study, const Result& result,
                                      Threshold threshold) {
    std::vector<GraphEdge> edges;
    for (const LoopEdge& loop : loop_edges(study, result, threshold)) {
        if (!loop.is_further) edges.push_back(loop.edge);
    }
    return edges;
}

TEST(Correction, LoopsMendTheSampleAndAFalseOneBendsIt) {
    Job job;
    const auto study = open_study(Project{{"sample"}}, job);
    const Result result = run(*study);
    std::vector<GraphEdge> loops = accepted_edges(*study, result, threshold_of(result));
    const auto error_m = [&](bool robust) {
        ParameterValues settings;
        settings.set(kRobustLoss, robust);
        return correct_odometry(*study, loops, settings, job).error_after_m.value_or(NAN);
    };
    const double drift_m =
        trajectory_error_m(study->drive().odometry, study->drive().ground_truth.poses);
    EXPECT_LT(error_m(true), drift_m / 5);

    loops.push_back(loop_edge(200, 40, {Pose::Identity()}, true));
    EXPECT_GT(error_m(false), drift_m);
    EXPECT_LT(error_m(true), drift_m / 5);
    loops.back().is_forced = true;
    EXPECT_GT(error_m(true), drift_m);
}

TEST(Correction, TrajectoryErrorIgnoresARigidMotion) {
    const std::vector<Pose> square = {to_pose({1, 1, 0}), to_pose({-1, 1, 0}), to_pose({-1, -1, 0}),
                                      to_pose({1, -1, 0})};
    std::vector<Pose> doubled(square.size());
    std::ranges::transform(square, doubled.begin(), [](const Pose& pose) {
        return to_pose({30, 5, 70}) * pose * pose;
    });
    EXPECT_NEAR(trajectory_error_m(doubled, square), std::sqrt(2), 1e-9);
}

class Lap : public testing::Test {
protected:
    Scratch scratch;
    Drive drive = read_drive({write_block_drive(scratch / "lap")});
    Job job;
};

TEST_F(Lap, ItsExportedGraphCanBeAudited) {
    Study study(drive, std::nullopt, {}, job);
    const Result found = run(study);
    std::vector<GraphEdge> loops = accepted_edges(study, found, threshold_of(found));
    loops.push_back(loop_edge(60, 10, {Pose::Identity()}, false));
    const std::string file =
        scratch.write("graph.g2o", loops_file_content("graph.g2o", study, loops, job));

    const Result audit = run(study, {"audit.loops=" + file, "audit.file_poses=true"});
    ASSERT_EQ(audit.loops.size(), loops.size());
    for (const GraphEdge& edge : loops) {
        const Loop& loop = *audit.loop_of(edge.to, edge.from);
        EXPECT_TRUE(loop.pose && loop.pose->T_match_query.isApprox(edge.T_from_to, 1e-5));
    }
    EXPECT_EQ(outcome_of(*audit.loop_of(60), threshold_of(audit)), Outcome::false_loop);
    EXPECT_EQ(outcome_of(audit.loops.back(), threshold_of(audit)), Outcome::true_loop);

    const auto refusal = [&](const std::string& name, const std::string& text) {
        return error_of([&] { run(study, {"audit.loops=" + scratch.write(name, text).string()}); });
    };
    EXPECT_THAT(refusal("cut.g2o", "# loops\nEDGE_SE3:QUAT 1 50 0 0"),
                mentions("cut.g2o", "2", "cut off"));
    EXPECT_THAT(refusal("other.g2o", "EDGE_SE2 1 5000 0 0 0"),
                mentions("vertex 5000", "scan numbers"));
    EXPECT_THAT(refusal("chain.g2o", "EDGE_SE2 1 2 0 0 0"), mentions("has no loop"));
}

TEST_F(Lap, WithoutPosesItIsStillJudgedAndLabelsCount) {
    const std::vector<Pose> truth = std::exchange(drive.ground_truth.poses, {});
    for (const bool has_odometry : {true, false}) {
        if (!has_odometry) drive.odometry.clear();
        Study study(drive, std::nullopt, {}, job);
        const Result result = run(study);
        EXPECT_FALSE(result.has_reference);
        EXPECT_GT(result.metrics.revisits, has_odometry ? 15 : 8);
        for (const Loop& loop : result.loops) {
            if (!loop.is_true) continue;
            EXPECT_LT((truth[loop.query].translation() - truth[loop.match].translation()).norm(),
                      10.5);
        }
        const Loop& last = result.loops.back();
        const Result labelled = run(study, {}, {{{last.query, last.match}, false}});
        // With no trajectory to go by, only a true match shows that a query is a revisit.
        EXPECT_EQ(labelled.metrics.revisits, result.metrics.revisits - (has_odometry ? 0 : 1));
        EXPECT_FALSE(labelled.loops.back().is_true);
        EXPECT_EQ(accepted_edges(study, labelled, last.distance).size() + 1,
                  accepted_edges(study, result, last.distance).size());
    }
}

TEST_F(Lap, APairThatNoQueryFoundGoesInByItsLabelIfItRegisters) {
    Study study(drive, std::nullopt, {}, job);
    const Loop last = run(study).loops.back();
    const ScanPair near(last.query, last.match - 1);
    const Result result = run(study, {"graph.search=false"}, {{near, true}, {{60, 10}, true}});
    std::map<ScanPair, Pose> poses;
    for (const GraphEdge& edge : confirmed_edges(study, result, 0))
        poses[{edge.to, edge.from}] = edge.T_from_to;
    ASSERT_EQ(poses.size(), 1);
    EXPECT_LT(pose_error(poses.at(near), drive.ground_truth.poses[near.second].inverse() *
                                             drive.ground_truth.poses[near.first])
                  .translation_m,
              0.3);
    EXPECT_THAT(result.warnings, testing::Contains(mentions("scans 60 and 10", "do not register")));
    EXPECT_THAT(run(study, {"consistency.enabled=false"}, {{near, true}}).warnings,
                testing::Contains(mentions("not in the graph while")));
}

TEST(EdgeFit, GivesTheResidualAndTukeysWeight) {
    const std::vector<Pose> poses = {to_pose({5, 5, 90}), to_pose({5, 8, 90})};
    GraphEdge loop = loop_edge(1, 0, {to_pose({1.5, 0, 0})}, true);
    // The loop is 1.5 m short, which is 7.5 deviations and half of the scale: (1 − 0.5²)².
    EXPECT_NEAR(fit_of(loop, poses, true).residual.translation_m, 1.5, 1e-9);
    EXPECT_NEAR(fit_of(loop, poses, true).weight, 0.5625, 1e-9);
    EXPECT_EQ(fit_of(loop, poses, false).weight, 1);
    loop.T_from_to = to_pose({3, 0, 20});
    EXPECT_NEAR(fit_of(loop, poses, true).residual.rotation_deg, 20, 1e-9);
    EXPECT_EQ(fit_of(loop, poses, true).weight, 0);
}

TEST(Audit, ListsEveryLoopEdgeOfARealGraph) {
    SKIP_WITHOUT_REAL_DATA();
    const fs::path folder = real_data("nclt-campus");
    Job job;
    Study study(read_drive({folder}), std::nullopt, {}, job);
    EXPECT_EQ(run(study, {"audit.loops=" + (folder / "graph.g2o").string()}).loops.size(), 243);
}

}  // namespace
}  // namespace loopscope::test
