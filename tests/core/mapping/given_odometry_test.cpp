#include <gmock/gmock.h>

#include "core/evaluation/trajectory_error.h"
#include "core/geometry/climb_filter.h"
#include "core/mapping/odometry/odometry_summary.h"
#include "core/mapping/odometry/scan_odometry.h"
#include "core/mapping/odometry/stamp_gaps.h"
#include "tests/support/layout_writer.h"
#include "tests/support/odometry_faults.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class GivenOdometry : public testing::Test {
protected:
    /// Keeps these scans of the simulated lap, which has one each 2.5 m.
    void take(const std::vector<int>& numbers) {
        for (const int scan : numbers) {
            scans.push_back(plain_lap().scans[scan]);
            truth.push_back(plain_lap().poses[scan]);
        }
    }

    static std::vector<int> from_to(int first, int end) {
        std::vector<int> numbers(end - first);
        std::iota(numbers.begin(), numbers.end(), first);
        return numbers;
    }

    ScanOdometry match(const std::vector<Pose>& given) {
        return estimate_odometry(
            {scans.size(), [&](std::size_t scan) { return Sweep{scans[scan]}; }, stamps_ns,
             ScanKind::cloud, given},
            {}, job);
    }

    std::vector<Cloud> scans;
    std::vector<Pose> truth;
    std::vector<std::int64_t> stamps_ns;
    Job job;
};

TEST_F(GivenOdometry, EachFaultIsMeasuredNamedAndCorrected) {
    take(from_to(0, 100));
    const OdometryFaults faults{
        .scale = 1.03, .stall_from = 10, .stall_to = 20, .jump_at = 60, .wild_row = 80};
    const ScanOdometry odometry = match(faults.applied_to(truth));
    EXPECT_LT(trajectory_error_m(odometry.poses, truth), 0.1);
    EXPECT_THAT(odometry.report.summary,
                mentions("reads 3 % long", "stalls for 22 m at scans 10 to 20", "20° at scan 60",
                         "wild pose at scan 80"));
    EXPECT_NEAR(odometry.report.corrections_m[15], 2.25, 0.05);
    EXPECT_NEAR(odometry.report.corrections_m[90], 0.075, 0.03);
}

TEST_F(GivenOdometry, OneThatFreezesHasNoSayInTheTiltOfASwayingSensor) {
    take(from_to(0, 80));
    // It leans forward slowly, and comes back at once.
    for (std::size_t scan = 0; scan < scans.size(); ++scan) {
        const Pose lean(rotation_about({0, to_radians(2.0 * static_cast<double>(scan % 4)), 0}));
        scans[scan] = transformed(scans[scan], lean.inverse());
        truth[scan] = truth[scan] * lean;
    }
    const OdometryFaults faults{.stall_from = 8, .stall_to = 24, .freezes = true};
    EXPECT_LT(trajectory_error_m(match(faults.applied_to(truth)).poses, truth), 0.1);
}

TEST_F(GivenOdometry, AnExactOneStaysAsGoodAndInItsOwnFrame) {
    take(from_to(0, 60));
    for (Pose& pose : truth) pose = to_pose({4e5, 5e6, 70}) * pose;
    const ScanOdometry odometry = match(truth);
    EXPECT_EQ(odometry.report.summary, "The odometry agrees with the scans.");
    EXPECT_LT((odometry.poses.back().translation() - truth.back().translation()).norm(), 0.05);
}

TEST_F(GivenOdometry, ItDecidesTheDistanceAlongABlankCorridor) {
    Cloud corridor = flat_ground(1.8F);
    for (int along = -200; along <= 200; ++along) {
        for (int up = -9; up < 10; ++up) {
            for (const float y : {-3.0F, 4.0F})
                corridor.push_back(
                    {0.2F * static_cast<float>(along), y, 0.2F * static_cast<float>(up)});
        }
    }
    std::vector<Pose> given;
    for (int scan = 0; scan < 20; ++scan) {
        scans.push_back(corridor);
        given.push_back(to_pose({0.7 * scan, 0.1 * scan, 0}));
    }
    const Eigen::Vector3d end = match(given).poses.back().translation();
    EXPECT_NEAR(end.x(), 0.7 * 19, 0.1);
    EXPECT_NEAR(end.y(), 0, 0.1) << "the walls hold it sideways";
}

TEST_F(GivenOdometry, ItsLiftIsBelievedAndItsDriftInHeightIsNot) {
    take(from_to(0, 10));
    take(std::vector(15, 10));
    take(from_to(10, 60));
    std::vector<Pose> given = truth;
    for (int scan = 0; scan < std::ssize(truth); ++scan) {
        truth[scan](2, 3) += 3 * std::clamp((scan - 10) / 15.0, 0.0, 1.0);
        given[scan](2, 3) = truth[scan](2, 3) + 0.06 * std::max(scan - 25, 0);
    }
    const ScanOdometry odometry = match(given);
    EXPECT_NEAR(odometry.poses[17](2, 3), truth[17](2, 3), 0.1);
    EXPECT_NEAR(odometry.poses.back()(2, 3), truth.back()(2, 3), 0.3);
    EXPECT_THAT(odometry.report.summary, mentions("rises by 3.", "storey"));
}

TEST_F(GivenOdometry, AGapIsALostStepUnlessTheScansBearTheOdometryOut) {
    for (const std::vector<int>& part : {from_to(0, 8), from_to(16, 24)}) {
        take(part);
        for (const int scan : part) stamps_ns.push_back(scan * std::int64_t{1'000'000'000});
    }
    const ScanOdometry alone = match({});
    EXPECT_THAT(describe_steps(alone.uncertain_steps, stamps_ns),
                mentions("gap of 9 s before scan 8", "1 step is lost, at scan 8"));
    EXPECT_EQ(match(truth).uncertain_steps.size(), 0);
    EXPECT_EQ(
        OdometryView({}, match(OdometryFaults{.jump_at = 8}.applied_to(truth)).uncertain_steps)
            .doubt_at(8)
            .fault,
        StepFault::lost);
}

TEST_F(GivenOdometry, WithoutOneTheScansStillGuessTheStepsAcrossPauses) {
    take(from_to(0, 24));
    std::int64_t seconds = 0;
    for (int scan = 0; scan < 24; ++scan) {
        seconds += scan == 1 || scan == 12 || scan == 13 ? 20 : 1;
        stamps_ns.push_back(seconds * 1'000'000'000);
    }
    const ScanOdometry alone = match({});
    EXPECT_EQ(std::ranges::count(alone.uncertain_steps, StepFault::lost, &UncertainStep::fault), 3);
    EXPECT_LT(trajectory_error_m(alone.poses, truth), 0.1);
}

TEST_F(GivenOdometry, ItBridgesMissingScansThatNoStampsTellOf) {
    take(from_to(0, 8));
    take(from_to(45, 53));
    EXPECT_LT(trajectory_error_m(match(truth).poses, truth), 0.1);
}

TEST_F(GivenOdometry, OneInAnotherFrameGetsNoWeightAndIsNotCalledFine) {
    take(from_to(0, 60));
    std::vector<Pose> given = truth;
    for (Pose& pose : given) pose = pose * to_pose({0.5, 0, 25});
    const ScanOdometry odometry = match(given);
    EXPECT_LT(trajectory_error_m(odometry.poses, truth), 0.1);
    EXPECT_THAT(odometry.report.summary, mentions("off in a typical step"));
}

TEST(StampGaps, AFewDroppedScansAndUnevenKeyframesAreNone) {
    const auto gaps_of = [](const std::vector<int>& intervals_ms) {
        std::vector<std::int64_t> stamps_ns = {0};
        for (int repeat = 0; repeat < 20; ++repeat)
            stamps_ns.push_back(stamps_ns.back() + 1'000'000LL * intervals_ms[repeat % 2]);
        stamps_ns.push_back(stamps_ns.back() + 1'000'000LL * intervals_ms[2]);
        return find_gaps(stamps_ns);
    };
    EXPECT_THAT(gaps_of({100, 100, 600}), testing::IsEmpty());
    EXPECT_THAT(gaps_of({300, 2000, 5000}), testing::IsEmpty());
    EXPECT_THAT(gaps_of({100, 100, 3000}), testing::ElementsAre(21));
}

TEST(ClimbFilter, PassesStairsWithALandingAndNeitherDriftNorNoise) {
    const auto climb_of = [](const std::function<double(int)>& rise_m) {
        ClimbFilter filter;
        double height_m = 0;
        for (int step = 0; step < 400; ++step) {
            for (const double passed_m : filter.add(rise_m(step), 0.3)) height_m += passed_m;
        }
        return height_m;
    };
    EXPECT_NEAR(climb_of([](int step) {
                    return step >= 50 && step < 76 && (step < 58 || step > 63) ? -0.17 : 0;
                }),
                -3.4, 1e-9);
    EXPECT_EQ(climb_of([](int) { return 0.012; }), 0);
    Random random(1);
    EXPECT_EQ(climb_of([&](int) { return random.noise(0.05); }), 0);
}

}  // namespace
}  // namespace loopscope::test
