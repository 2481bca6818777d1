#include "core/mapping/odometry/scan_odometry.h"

#include "core/base/random.h"
#include "core/evaluation/trajectory_error.h"
#include "core/mapping/odometry/local_map.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

ScanOdometry odometry_of(const std::vector<Sweep>& sweeps, const OdometryOptions& options = {}) {
    Job job;
    return estimate_odometry({sweeps.size(), [&](std::size_t scan) { return sweeps[scan]; }},
                             options, job);
}

std::vector<Sweep> sweeps_of(const std::vector<Cloud>& scans) {
    std::vector<Sweep> sweeps(scans.size());
    std::ranges::transform(scans, sweeps.begin(), [](const Cloud& cloud) { return Sweep{cloud}; });
    return sweeps;
}

Cloud yard(int seed) {
    return joined(random_structure(seed), flat_ground(1.8F));
}

TEST(LocalMap, FindsTheNearestPointAsAPlainSearchDoes) {
    Random random(1);
    const auto any_place = [&] {
        return Eigen::Vector3d(random.uniform(-9, 9), random.uniform(-9, 9), random.uniform(-3, 3))
            .cast<float>()
            .eval();
    };
    // The points are over a voxel apart, so the map keeps them all.
    std::vector<Eigen::Vector3f> places;
    Cloud cloud;
    while (places.size() < 400) {
        const Eigen::Vector3f place = any_place();
        if (std::ranges::any_of(places,
                                [&](const auto& other) { return (other - place).norm() < 0.6F; }))
            continue;
        places.push_back(place);
        cloud.push_back({place.x(), place.y(), place.z()});
    }
    LocalMap map(0.5F);
    map.insert(cloud, 0);
    for (int probe = 0; probe < 500; ++probe) {
        const Eigen::Vector3f place = any_place();
        const Eigen::Vector3f nearest =
            std::ranges::min(places, {}, [&](const auto& one) { return (one - place).norm(); });
        const Surfel* found = map.nearest(place);
        ASSERT_EQ(found != nullptr, (nearest - place).norm() < 1.5F);
        EXPECT_TRUE(found == nullptr || found->position == nearest);
    }
}

TEST(LocalMap, StopsGrowingOnAnEndlessDrive) {
    LocalMap map(0.5F);
    const Cloud scan = yard(1);
    std::size_t early_bytes = 0;
    for (int step = 0; step < 400; ++step) {
        map.insert(transformed(scan, to_pose({10.0 * step, 0, 0})),
                   10.0F * static_cast<float>(step));
        if (step == 100) early_bytes = map.bytes();
    }
    EXPECT_LE(map.bytes(), early_bytes + early_bytes / 10);
}

TEST(ScanOdometry, FollowsALapAndReportsThePathAsItGrows) {
    const PlainDrive& lap = plain_lap();
    std::size_t reports = 0;
    Job job([&](const Progress& progress) {
        ++reports;
        EXPECT_EQ(progress.path.size(), progress.done);
    });
    const ScanOdometry odometry = estimate_odometry(
        {lap.scans.size(), [&](std::size_t scan) { return Sweep{lap.scans[scan]}; }}, {}, job);
    ASSERT_EQ(odometry.poses.size(), lap.poses.size());
    EXPECT_LT(trajectory_error_m(odometry.poses, lap.poses), 0.3);
    EXPECT_EQ(std::ranges::count(odometry.uncertain_steps, StepFault::lost, &UncertainStep::fault),
              0);
    EXPECT_GT(reports, 0);
}

TEST(ScanOdometry, RecoversFromATurnThatNothingPredicts) {
    const Cloud world = yard(2);
    std::vector<Pose> truth = {Pose::Identity()};
    std::vector<Sweep> sweeps = {{world}};
    for (int scan = 1; scan < 16; ++scan) {
        truth.push_back(truth.back() * to_pose({1.5, 0,
                                                scan == 6    ? 75.0
                                                : scan == 11 ? -160.0
                                                             : 0.0}));
        sweeps.push_back({transformed(world, truth.back().inverse())});
    }
    const ScanOdometry odometry = odometry_of(sweeps);
    ASSERT_EQ(odometry.poses.size(), truth.size());
    EXPECT_LT(trajectory_error_m(odometry.poses, truth), 0.05);
}

TEST(ScanOdometry, PassesOverAnUnreadableScanAndMarksItsStep) {
    const PlainDrive& lap = plain_lap();
    Job job;
    const auto read = [&](std::size_t scan) {
        if (scan == 10) throw InputError("10.bin", "it is cut off.");
        return Sweep{lap.scans[scan]};
    };
    const ScanOdometry odometry = estimate_odometry({20, read}, {}, job);
    ASSERT_EQ(odometry.poses.size(), 20);
    EXPECT_LT(trajectory_error_m(odometry.poses, {lap.poses.begin(), lap.poses.begin() + 20}), 0.2);
    EXPECT_THAT(odometry.uncertain_steps,
                testing::Contains(testing::Field(&UncertainStep::scan, 10)));
}

TEST(ScanOdometry, AJumpToAnotherPlaceIsALostStep) {
    std::vector<Sweep> sweeps(30);
    for (int scan = 0; scan < 30; ++scan)
        sweeps[scan] = {seen_from({0.5 * (scan % 15), 0, 0}, yard(scan < 15 ? 3 : 4))};
    const ScanOdometry odometry = odometry_of(sweeps);
    ASSERT_EQ(odometry.uncertain_steps.size(), 1);
    EXPECT_EQ(odometry.uncertain_steps[0].scan, 15);
    EXPECT_EQ(odometry.uncertain_steps[0].fault, StepFault::lost);
    EXPECT_NEAR((odometry.poses[15].inverse() * odometry.poses[29]).translation().x(), 7, 0.1);
}

TEST(ScanOdometry, StepsAlongABlankCorridorAreUnconstrained) {
    Cloud corridor = flat_ground(1.8F);
    for (int along = -400; along <= 400; ++along) {
        for (int up = -18; up < 20; up += 2) {
            for (const float y : {-3.0F, 4.0F})
                corridor.push_back(
                    {0.1F * static_cast<float>(along), y, 0.1F * static_cast<float>(up)});
        }
    }
    const ScanOdometry odometry = odometry_of(std::vector<Sweep>(14, {corridor}));
    EXPECT_GE(std::ranges::count(odometry.uncertain_steps, StepFault::unconstrained,
                                 &UncertainStep::fault),
              12);
}

TEST(ScanOdometry, ShuffledScansAreNoSequence) {
    std::vector<Sweep> sweeps = sweeps_of(plain_lap().scans);
    Random random(1);
    for (std::size_t i = sweeps.size(); i > 1; --i)
        std::swap(sweeps[i - 1], sweeps[random.below(i)]);
    EXPECT_THAT(odometry_of(sweeps).poses, testing::IsEmpty());
}

TEST(ScanOdometry, ItCanBeCancelled) {
    Job job;
    const auto read = [&](std::size_t scan) {
        job.cancel();
        return Sweep{plain_lap().scans[scan]};
    };
    EXPECT_THROW(estimate_odometry({plain_lap().scans.size(), read}, {}, job), Cancelled);
}

/// A sensor that goes round a circle of 6 m at 15° a sweep, and measures each point at the time of
/// its bearing.
class MovingSensor : public testing::Test {
protected:
    static Pose pose_at(double sweeps) {
        return to_pose({0, 0, 15 * sweeps}) * to_pose({0, -6, 0});
    }

    Sweep sweep_at(int scan, bool is_skewed) const {
        Sweep sweep{transformed(world, pose_at(scan).inverse())};
        for (std::size_t i = 0; i < world.size(); ++i) {
            const double phase = std::atan2(sweep.cloud[i].y, sweep.cloud[i].x) / (2 * kPi);
            sweep.phases.push_back(static_cast<float>(phase));
            if (is_skewed)
                sweep.cloud[i] = transformed({world[i]}, pose_at(scan + phase).inverse())[0];
        }
        return sweep;
    }

    std::vector<Sweep> sweeps(bool are_skewed) const {
        std::vector<Sweep> all(20);
        for (int scan = 0; scan < 20; ++scan) all[scan] = sweep_at(scan, are_skewed);
        return all;
    }

    Cloud world = yard(5);
};

TEST_F(MovingSensor, DeskewingGivesTheScanOfAStillOne) {
    const Cloud mended = deskewed(sweep_at(3, true), pose_at(2.5).inverse() * pose_at(3.5));
    const Cloud still = sweep_at(3, false).cloud;
    double worst_m = 0;
    for (std::size_t i = 0; i < still.size(); ++i)
        worst_m = std::max<double>(worst_m,
                                   std::hypot(mended[i].x - still[i].x, mended[i].y - still[i].y));
    EXPECT_LT(worst_m, 0.1);
}

TEST_F(MovingSensor, ScansAreDeskewedOnlyWhereThatHelps) {
    const ScanOdometry odometry = odometry_of(sweeps(true));
    ASSERT_EQ(odometry.sweep_motions.size(), 20);
    EXPECT_NEAR(to_planar(odometry.sweep_motions[15]).yaw_deg, 15, 1);
    EXPECT_THAT(odometry_of(sweeps(false)).sweep_motions, testing::IsEmpty());
}

}  // namespace
}  // namespace loopscope::test
