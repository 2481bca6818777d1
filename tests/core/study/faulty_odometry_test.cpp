#include <gmock/gmock.h>

#include "core/diagnosis/diagnose.h"
#include "core/evaluation/trajectory_error.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/simulation/simulator.h"
#include "core/study/correction.h"
#include "tests/support/layout_writer.h"
#include "tests/support/odometry_faults.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// One round of a floor, then a lift or a ramp, and then more than a round of the same plan above.
PlainDrive two_storeys(Random& random) {
    constexpr std::size_t kLastBelow = 52;
    const Scene scene = parse_scene(kFloorScene, "floor.toml");
    const Simulator simulator(scene, scene.drive("rounds"), scene.sensor("small"));
    const std::size_t scans_in_lift = random.chance(0.5) ? 8 : 0;
    const double height_m = random.uniform(2.8, 4.5) * (random.chance(0.5) ? 1 : -1);
    PlainDrive drive;
    for (std::size_t next = 0; next < simulator.poses().size() + scans_in_lift; ++next) {
        const std::size_t above = next - std::min(next, kLastBelow);
        const std::size_t scan = next - std::min(above, scans_in_lift);
        drive.scans.push_back(simulator.scan(scan));
        drive.poses.push_back(simulator.poses()[scan]);
        drive.poses.back()(2, 3) += height_m * std::min(static_cast<double>(above) / 8, 1.0);
    }
    return drive;
}

class FaultyOdometry : public testing::Test {
protected:
    struct Export {
        std::shared_ptr<Study> study;
        Result result;
        std::vector<GraphEdge> loops;
        double error_m = 0;
    };

    void write(PlainDrive written) {
        drive = std::move(written);
        for (std::size_t scan = 0; scan < drive.scans.size(); ++scan)
            scratch.write(fmt::format("scans/{:04}.bin", scan), as_kitti_bin(drive.scans[scan]));
    }

    fs::path write_poses(const std::string& name, const std::vector<Pose>& poses) const {
        std::string rows;
        for (const Pose& pose : poses) rows += to_kitti_row(pose);
        return scratch.write("given/" + name, rows);
    }

    Export run(const std::vector<Pose>& odometry) {
        project.drive.path = scratch / "scans";
        project.drive.odometry = odometry.empty() ? fs::path() : write_poses("a.txt", odometry);
        const auto study = open_study(project, job);
        Export made{study, study->run(study->resolve(project.user_config), job)};
        made.loops = confirmed_edges(*study, made.result, threshold_of(made.result));
        made.error_m = trajectory_error_m(
            correct_odometry(*study, made.loops, {}, job, made.result.drift).poses, drive.poses);
        return made;
    }

    Scratch scratch;
    PlainDrive drive;
    Project project;
    Job job;
};

class RandomFaults : public FaultyOdometry, public testing::WithParamInterface<int> {};

TEST_P(RandomFaults, GiveNoWrongLoopAndNoWorseATrajectoryThanEitherSourceAlone) {
    constexpr double kMarginM = 0.15;
    constexpr int kDraws = 3;
    Random random(GetParam());
    const bool has_storeys = GetParam() % 2 == 1;
    write(has_storeys ? two_storeys(random) : plain_lap());
    const double by_scans_m = run({}).error_m;
    for (int draw = 0; draw < kDraws; ++draw) {
        auto faults = OdometryFaults::random(static_cast<int>(drive.scans.size()), random);
        // Only the odometry sees this climb, so one that froze on it would leave no input that
        // tells the storeys apart.
        faults.freezes &= !has_storeys;
        SCOPED_TRACE(faults.text());
        const std::vector<Pose> odometry = faults.applied_to(drive.poses);
        const Export made = run(odometry);
        EXPECT_GE(made.loops.size(), 10);
        for (const GraphEdge& loop : made.loops) {
            const Pose error =
                loop.T_from_to.inverse() * drive.poses[loop.from].inverse() * drive.poses[loop.to];
            EXPECT_LT(error.translation().norm(), 0.5) << loop.to << " to " << loop.from;
            EXPECT_LT(to_degrees(Eigen::AngleAxisd(error.linear()).angle()), 2);
        }
        EXPECT_LE(made.error_m,
                  std::min(by_scans_m, trajectory_error_m(odometry, drive.poses)) + kMarginM);
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomFaults, testing::Range(0, 12));

TEST_F(FaultyOdometry, ThatMayNotBeCheckedIsTheCauseOfTheLoopsThatItLoses) {
    write(plain_lap());
    project.drive.reading.set(kScanOdometry, "never");
    const std::vector<Pose> jumping =
        OdometryFaults{.jump_at = 85, .jump = {150, 0, 150}}.applied_to(drive.poses);
    const Export blind = run(jumping);
    EXPECT_THAT(blind.loops, testing::IsEmpty());
    EXPECT_THAT(blind.result.why_no_figures, mentions("The odometry contradicts"));

    project.drive.poses = write_poses("truth.txt", drive.poses);
    const Export told = run(jumping);
    const std::vector<Failure> failures =
        diagnose(*told.study, told.result, threshold_of(told.result), job);
    EXPECT_GT(std::ranges::count(failures, Cause::odometry, &Failure::cause), 10);
}

TEST_F(FaultyOdometry, AFirstLookDoesNotWaitForTheScans) {
    write(plain_lap());
    project.drive = {.path = scratch / "scans", .odometry = write_poses("a.txt", drive.poses)};
    bool has_tracked = false;
    Job watched([&](const Progress& progress) {
        has_tracked |= progress.activity.starts_with("Checking the odometry");
    });
    const auto first = open_study(project, watched, true);
    const Result early = first->run(first->resolve({}), watched);
    EXPECT_TRUE(early.is_estimated() && early.is_provisional && !has_tracked);
    EXPECT_THAT(early.protocol(false), mentions("first look"));

    project.drive.poses = write_poses("truth.txt", drive.poses);
    const auto told = open_study(project, watched, true);
    int early_results = 0;
    const Result last = told->run(told->resolve({}), watched, [&](const Result& result) {
        early_results += result.has_figures() && result.is_early() && !has_tracked ? 1 : 0;
    });
    EXPECT_EQ(early_results, 2);
    EXPECT_TRUE(has_tracked && last.is_checked && !last.is_early());
}

TEST_F(FaultyOdometry, TheSettingsOfTheSensorAndOfRegistrationReachTheEstimate) {
    write(plain_lap());
    const Export plain = run(drive.poses);
    const auto estimate_under = [&](const std::string& setting, bool is_pinned = false) {
        UserConfig user_config;
        user_config.assign(setting);
        if (is_pinned) user_config.pinned_site = ParameterValues();
        return plain.study->loop_stages().estimate(plain.study->resolve(user_config), job);
    };
    EXPECT_EQ(estimate_under("consensus.track_length=3"), plain.result.estimate);
    EXPECT_EQ(estimate_under("ground.removal=height", true), plain.result.estimate);
    EXPECT_LT(estimate_under("crop.height_m=0.3")->loops, plain.result.estimate->loops);
    EXPECT_FALSE(estimate_under("refine.voxel_m=2")
                     ->poses.back()
                     .isApprox(plain.result.estimate->poses.back(), 1e-6));
    UserConfig user_config;
    user_config.assign("sensor.levelling=pose");
    user_config.assign("sensor.height_m=1.1");
    const ParameterValues values =
        plain.study->loop_stages().finder_for(plain.study->resolve(user_config)).values;
    EXPECT_EQ(std::pair(values[kLevelling], values[kSensorHeight]),
              std::pair(std::string("pose"), 1.1));
}

TEST_F(FaultyOdometry, TheSearchClosesRevisitsThatTheMethodMissesUnlessTheThresholdIsFixed) {
    write(plain_lap());
    project.drive.poses = write_poses("truth.txt", drive.poses);
    project.user_config.choose_method("fast-histogram");
    const Export made = run(drive.poses);
    const auto further_at = [&](const UserConfig& user_config) {
        return std::ranges::count(loop_edges(*made.study, made.result, threshold_of(made.result),
                                             made.study->resolve(user_config)),
                                  true, &LoopEdge::is_further);
    };
    EXPECT_GE(std::ssize(made.loops), made.result.metrics.revisits - 1);
    EXPECT_GT(further_at(project.user_config), 0);
    project.user_config.fix_threshold(threshold_of(made.result));
    EXPECT_EQ(further_at(project.user_config), 0);
}

}  // namespace
}  // namespace loopscope::test
