#include "core/base/random.h"
#include "core/mapping/consistency/consistency_check.h"
#include "core/mapping/frame_fit.h"
#include "core/mapping/pose_graph.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// A drive with a pose every 2 m, and loops made from its exact poses.
class LoopConsistency : public testing::Test {
protected:
    void drive_on(double length_m, double then_turn_deg = 0) {
        for (int step = 0; 2 * step < length_m; ++step)
            truth.push_back(truth.back() * to_pose({2, 0, 0}));
        truth.back() = truth.back() * to_pose({.yaw_deg = then_turn_deg});
    }

    /// Scans 0 to 300 go round a block of 200 m by 100 m, and scans 300 to 350 repeat the start.
    void drive_round_a_block() {
        for (const double length_m : {200, 100, 200, 100}) drive_on(length_m, 90);
        drive_on(100);
    }

    std::vector<Pose> odometry(double deg_per_km, double scale = 1, double walk_deg = 0) const {
        Random random(1, 1);
        std::vector<Pose> poses = {truth.front()};
        for (std::size_t i = 1; i < truth.size(); ++i) {
            Pose step = truth[i - 1].inverse() * truth[i];
            step.translation() *= scale;
            poses.push_back(poses.back() * step *
                            to_pose({.yaw_deg = deg_per_km / 500 + random.noise(walk_deg)}));
        }
        return poses;
    }

    /// Adds loops from consecutive queries to consecutive matches, each claiming the same spot.
    void add_run(int query, int match, int count, double rival_share = 0.5) {
        for (int i = 0; i < count; ++i)
            candidates.push_back(
                {.query = query + i,
                 .match = match + i,
                 .registration = LoopRegistration{Pose::Identity(), 0.8, 0.5, {rival_share, 2}}});
    }

    std::vector<Consistency> outcomes(const std::vector<Pose>& poses, std::size_t first = 0,
                                      std::size_t end = SIZE_MAX) {
        check = check_consistency(poses, candidates, Job());
        std::vector<Consistency> found;
        for (std::size_t i = first; i < std::min(end, candidates.size()); ++i)
            found.push_back(check.verdicts[i].outcome);
        return found;
    }

    std::vector<Pose> truth = {Pose::Identity()};
    std::vector<LoopCandidate> candidates;
    ConsistencyCheck check;
};

using testing::Each;

TEST_F(LoopConsistency, TrueLoopsAreKeptUnderAnyPlausibleDrift) {
    drive_round_a_block();
    add_run(301, 1, 45);
    for (const double deg_per_km : {0, 10, -60, 150}) {
        for (const double scale : {1.0, 1.03})
            EXPECT_THAT(outcomes(odometry(deg_per_km, scale, 0.05)), Each(Consistency::confirmed))
                << deg_per_km << " " << scale;
    }
}

TEST_F(LoopConsistency, ASteadyDriftIsMeasuredAndTakenOutOfTheWholeDrive) {
    drive_round_a_block();
    drive_on(400);
    add_run(301, 1, 45);
    const std::vector<Pose> drifted = odometry(100);
    ASSERT_THAT(outcomes(drifted), Each(Consistency::confirmed));
    EXPECT_NEAR(1000 * to_degrees(check.drift.value_or(Drift{}).correction_rad_per_m), -100, 2);

    std::vector<GraphEdge> edges;
    for (const LoopCandidate& loop : candidates) {
        edges.push_back(loop_edge(loop.query, loop.match, {Pose::Identity()}, true));
        edges.back().is_confirmed = true;
    }
    EXPECT_GT(trajectory_error_m(drifted, truth), 30);
    EXPECT_LT(trajectory_error_m(optimise_graph(drifted, edges, true, Job(), check.drift), truth),
              0.5);
}

TEST_F(LoopConsistency, AWholeRunOfFalseLoopsIsRejectedEvenIfItIsTheLongest) {
    drive_round_a_block();
    add_run(170, 20, 70);
    EXPECT_THAT(outcomes(odometry(5)), Each(Consistency::rejected));
    EXPECT_FALSE(check.drift);

    add_run(301, 1, 20);
    EXPECT_THAT(outcomes(odometry(0), 70), Each(Consistency::confirmed));
    EXPECT_THAT(outcomes(odometry(0), 0, 70), Each(Consistency::rejected));
    EXPECT_THAT(check.verdicts[0].reason,
                mentions("180° off over 300 m of travel", "drift here is about"));
}

TEST_F(LoopConsistency, TravelAlongACorridorDidNotGoNowhere) {
    drive_on(200);
    add_run(30, 5, 60, 0.95);
    EXPECT_THAT(outcomes(odometry(0)), Each(Consistency::rejected));
    EXPECT_THAT(check.verdicts[0].reason, mentions("50 m and 0° off over 50 m of travel"));
}

TEST_F(LoopConsistency, ItAbstainsAmongRowsThatFitInManyWays) {
    for (const double length_m : {100, 4, 100, 2}) drive_on(length_m, 90);
    drive_on(100);
    add_run(104, 1, 45, 0.95);  // These claim the first row, which is 2 m to the side.
    EXPECT_THAT(outcomes(odometry(0)), Each(Consistency::ambiguous));
    EXPECT_THAT(check.verdicts[0].reason, mentions("95 % as well", "2.0 m"));
}

TEST_F(LoopConsistency, TwoRunsThatAreAsLikelyAndContradictEachOtherAreBothAmbiguous) {
    drive_round_a_block();
    add_run(305, 2, 20);  // The odometry puts these 6 m to either side of the truth.
    add_run(305, 8, 20);
    EXPECT_THAT(outcomes(odometry(0)), Each(testing::Ne(Consistency::confirmed)));
}

TEST_F(LoopConsistency, ALoneLoopNeedsConfirmedOnesNearby) {
    drive_round_a_block();
    add_run(345, 45, 1);
    EXPECT_THAT(outcomes(odometry(10)), Each(Consistency::ambiguous));
    add_run(301, 1, 20);
    EXPECT_THAT(outcomes(odometry(10)), Each(Consistency::confirmed));
}

TEST_F(LoopConsistency, OnlyALongRunMayStrainTheOdometry) {
    for (int side = 0; side < 20; ++side) drive_on(100, 90);
    for (int lap = 1; lap < 5; ++lap) add_run(200 * lap + 1, 1, 20);
    const std::size_t exact = candidates.size();
    const auto with_strained_run = [&](int count) {
        candidates.resize(exact);
        add_run(236, 36, count);
        for (LoopCandidate& loop : std::span(candidates).subspan(exact))
            loop.registration = LoopRegistration{to_pose({1.2, 0, 0}), 0.8, 0.5, {0.5, 2}};
        return outcomes(odometry(0), exact);
    };
    EXPECT_THAT(with_strained_run(12), Each(Consistency::confirmed));
    EXPECT_THAT(with_strained_run(6), Each(Consistency::ambiguous));
}

TEST_F(LoopConsistency, LoopsBetweenStoreysAreNotConfirmed) {
    for (const double length_m : {20, 10, 20, 10}) drive_on(length_m, 90);
    drive_on(20);
    add_run(31, 1, 9);
    std::vector<Pose> climbing = odometry(0);
    ASSERT_THAT(outcomes(climbing), Each(Consistency::confirmed));
    for (std::size_t scan = 20; scan < climbing.size(); ++scan) climbing[scan](2, 3) += 3;
    EXPECT_THAT(outcomes(climbing), Each(Consistency::ambiguous));
    EXPECT_THAT(check.verdicts[0].reason, mentions("3.0 m", "storeys"));
}

TEST_F(LoopConsistency, TheSensorsMountingMakesNoDifference) {
    drive_round_a_block();
    add_run(170, 20, 10);
    add_run(301, 1, 30);
    const std::vector<Consistency> upright = outcomes(odometry(30));
    std::vector<Pose> tilted = odometry(30);
    for (Pose& pose : tilted) pose = pose * from_euler({0, 0, 0}, {kPi, 1.2, 0.7});
    EXPECT_EQ(outcomes(tilted), upright);
}

TEST_F(LoopConsistency, ThePredictedSpreadIsThatOfSimulatedOdometries) {
    constexpr double kRate = 0.004;
    constexpr int kDraws = 400;
    drive_on(120, 90);
    drive_on(80, 45);
    drive_on(100);
    Random random(2, 1);
    double chi_squared = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
        const double steady_rad_per_m = random.noise(kRate / kSteadyDriftLengthM);
        const double scale = 1 + random.noise(kRate);
        std::vector<Pose> poses = {truth.front()};
        for (std::size_t i = 1; i < truth.size(); ++i) {
            Pose step = truth[i - 1].inverse() * truth[i];
            step.translation() *= scale;
            const double share = std::sqrt(2.0 / 100);
            poses.push_back(
                poses.back() * step *
                to_pose({random.noise(100 * kRate * share), random.noise(100 * kRate * share),
                         to_degrees(2 * steady_rad_per_m + random.noise(kRate * share))}));
        }
        const PlanarOdometry path(poses, 0);
        CycleError cycle = LoopGraph(path).test(to_planar_loop(poses, 150, 0, truth.back()));
        cycle.loop_covariance.setZero();
        chi_squared += cycle.chi_squared(kRate) / kDraws;
    }
    EXPECT_NEAR(chi_squared, 3, 0.4);
}

/// Two sessions along one road of 400 m. The second is scans 201 to 401, and has its own origin.
class TwoSessions : public LoopConsistency {
protected:
    TwoSessions() {
        drive_on(400);
        poses = truth;
        for (const Pose& pose : truth) poses.push_back(T_own_map * pose);
    }

    std::vector<Consistency> linked(std::size_t first = 0, std::size_t end = SIZE_MAX) {
        std::vector<Consistency> found;
        for (const ConsistencyVerdict& verdict :
             check_consistency({poses, cut}, candidates, Job()).verdicts)
            found.push_back(verdict.outcome);
        return {found.begin() + static_cast<int>(first),
                found.begin() + static_cast<int>(std::min(end, found.size()))};
    }

    Pose T_own_map = Eigen::Translation3d(0, 0, 30) * to_pose({500, -80, 140});
    std::vector<Pose> poses;
    std::vector<UncertainStep> cut = {{201, StepFault::lost}};
};

TEST_F(TwoSessions, LoopsThatAgreeLinkThemAndALookAlikeIsRejected) {
    add_run(201, 0, 100);
    add_run(301, 10, 12);
    add_run(313, 112, 80);
    EXPECT_THAT(linked(0, 100), Each(Consistency::confirmed));
    EXPECT_THAT(linked(100, 112), Each(Consistency::rejected));
    EXPECT_THAT(linked(112), Each(Consistency::confirmed));
}

TEST_F(TwoSessions, TwoPlacementsThatAreAsLikelyLinkNothing) {
    add_run(201, 0, 30);
    add_run(331, 50, 30);
    EXPECT_THAT(linked(), Each(Consistency::ambiguous));
}

TEST_F(TwoSessions, ALookAlikeThatEndsWhileThePathsGoOnLinksNothing) {
    add_run(281, 80, 12);
    for (int query = 221; query < 361; ++query) {
        if (query < 281 || query >= 293) candidates.push_back({query, query * 37 % 50});
    }
    EXPECT_THAT(linked(), Each(testing::Ne(Consistency::confirmed)));
}

TEST_F(TwoSessions, TheGraphPutsTheSecondIntoTheFirstOnesFrame) {
    std::vector<GraphEdge> loops;
    for (int match = 0; match < 200; match += 20)
        loops.push_back(confirmed_edge(201 + match, match, Pose::Identity(), false));
    for (const std::vector<Pose>& placed :
         {place_segments({poses, cut}, loops), optimise_graph({poses, cut}, loops, true, Job())}) {
        for (int scan = 0; scan <= 200; ++scan) {
            EXPECT_LT((placed[scan].translation() - truth[scan].translation()).norm(), 1e-3);
            EXPECT_LT((placed[201 + scan].translation() - truth[scan].translation()).norm(), 1e-3);
        }
    }
}

TEST(FrameFit, AFewWrongPosesDoNotMoveIt) {
    const Pose T_target_source = from_euler({40, -7, 3}, {0.1, -0.2, 2});
    std::vector<PoseInTwoFrames> poses;
    for (int i = 0; i < 20; ++i) {
        const Pose pose = to_pose({5.0 * i, 0.2 * i * i, 9.0 * i});
        poses.push_back({(i % 5 == 0 ? to_pose({60, 0, 90}) : T_target_source) * pose, pose});
    }
    EXPECT_TRUE(fit_frames(poses).isApprox(T_target_source, 1e-6));
}

}  // namespace
}  // namespace loopscope::test
