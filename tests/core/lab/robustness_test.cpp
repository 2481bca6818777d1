#include "core/lab/robustness.h"

#include "core/lab/disturb.h"
#include "core/lab/lab_state.h"
#include "core/project/open_drive.h"
#include "core/report/robustness_plot.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class Robustness : public testing::Test {
protected:
    std::vector<lab::RobustnessPoint> sweep(const char* method, const char* disturbance,
                                            const std::vector<double>& steps) {
        return lab::measure_robustness(study, user_config_of(method, "auto", {}),
                                       lab::find_disturbance(disturbance), steps, job)
            .points;
    }

    Scratch scratch;
    Job job;
    std::shared_ptr<Study> study = open_study({.drive = {write_block_drive(scratch / "lap")}}, job);
};

TEST_F(Robustness, NoDisturbanceGivesThePlainRunAndASweepLeavesThatUnchanged) {
    const auto plain = [&] {
        return study->run(study->resolve(user_config_of("ring", "auto", {})), job).metrics;
    };
    const auto points = sweep("ring", "view_deg", {40, 360});
    const Metrics metrics = plain();
    EXPECT_EQ(points[1].recall_at_1, metrics.recall_at_n[0]);
    EXPECT_EQ(points[1].accepted.true_loops, metrics.best_f1.true_loops);
    EXPECT_GT(metrics.best_f1.recall(), 0.7);
    EXPECT_LT(points[0].accepted.recall(), 0.2);
    EXPECT_EQ(points[0].accepted.revisits, metrics.revisits);
}

TEST_F(Robustness, PosesAreJudgedAgainstTheDisturbedSensor) {
    for (const char* method : {"ring", "fresco"}) {
        EXPECT_GT(sweep(method, "yaw_deg", {135})[0].pose_success.value_or(0), 0.8) << method;
        EXPECT_GT(sweep(method, "y_m", {3})[0].pose_success.value_or(0), 0.8) << method;
    }
    EXPECT_FALSE(sweep("fast-histogram", "yaw_deg", {135})[0].pose_success);
}

TEST_F(Robustness, ALaneChangeCostsScanContextMoreThanRing) {
    EXPECT_LT(sweep("scan-context", "y_m", {4})[0].recall_at_1,
              sweep("ring", "y_m", {4})[0].recall_at_1 - 0.1);
}

TEST_F(Robustness, RefusesAStepOutOfRangeAndADriveWithNoRevisit) {
    EXPECT_THAT(error_of<UsageError>([&] { sweep("ring", "view_deg", {5}); }),
                mentions("20", "360"));
    study = open_study({.drive = {write_block_drive(scratch / "back", "back")},
                        .user_config = user_config_of("ring", "auto", {})},
                       job);
    EXPECT_THAT(error_of([&] {
                    lab::measure_robustness(
                        study, user_config_of("ring", "auto", {"protocol.name=default"}),
                        lab::find_disturbance("beams"), {8}, job);
                }),
                mentions("no revisit"));
}

TEST(RobustnessDirections, AreCountedFromTheDirectionOfTravel) {
    std::vector<Pose> sideways;
    for (const double y : {0, -1, -2}) sideways.push_back(to_pose({0, y, 3}));
    const double ahead_deg = lab::heading_of_travel_deg(sideways);
    EXPECT_EQ(ahead_deg, -90);
    EXPECT_TRUE(lab::second_pose(ParameterValues().set(lab::kY, 2.0), ahead_deg)
                    .isApprox(to_pose({2, 0, 0})));
    const Cloud kept =
        lab::degraded({{10, 0, 0}, {0, -10, 0}, {0, -40, 0}, {0, 10, 0}},
                      ParameterValues().set(lab::kView, 70.0).set(lab::kReach, 30.0), ahead_deg);
    ASSERT_EQ(kept.size(), 1);
    EXPECT_EQ(kept[0].y, -10);
}

TEST(RobustnessFiles, KeepLabelsAsText) {
    const std::vector<RobustnessSweep> sweeps = {
        {&lab::find_disturbance("beams"), {{"=<b>, x", {0.5, {{16, 0.75, {0.5, 1, 1, 4}}}}}}}};
    EXPECT_THAT(
        robustness_svg(sweeps, "<i>"),
        testing::AllOf(mentions("&#60;b&#62;", "&#60;i&#62;"), testing::Not(mentions("<b>"))));
    EXPECT_THAT(robustness_csv(sweeps), mentions("beams,16,\"", ",0.7500,0.5,0.2500,0.5000,\n"));
}

}  // namespace
}  // namespace loopscope::test
