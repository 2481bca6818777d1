#include "core/base/random.h"
#include "core/evaluation/trajectory_error.h"
#include "core/mapping/consistency/back_end.h"
#include "core/mapping/graph/frame_fit.h"
#include "core/mapping/graph/graph_reduction.h"
#include "core/mapping/loop_closing.h"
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
    void add_cluster(int query, int match, int count, double second_peak = 0.5) {
        for (int i = 0; i < count; ++i)
            candidates.push_back(
                {.query = query + i,
                 .match = match + i,
                 .registration = Registration{Pose::Identity(), 0.8, {second_peak, 2}}});
    }

    std::vector<Consistency> outcomes(OdometryView poses, std::size_t first = 0,
                                      std::size_t end = SIZE_MAX) {
        back_end.emplace(poses, options);
        for (const LoopCandidate& candidate : candidates) back_end->add_candidate(candidate);
        back_end->settle(job);
        verdicts.clear();
        std::vector<Consistency> found;
        for (std::size_t i = 0; i < candidates.size(); ++i) {
            verdicts.push_back(back_end->verdict(i));
            if (i >= first && i < end) found.push_back(verdicts[i].outcome);
        }
        return found;
    }

    /// The odometry, with its height changed by a function of the scan.
    std::vector<Pose> lifted(const std::function<double(int)>& height_m) const {
        std::vector<Pose> poses = odometry(0);
        for (int scan = 0; scan < std::ssize(poses); ++scan) poses[scan](2, 3) += height_m(scan);
        return poses;
    }

    std::vector<Pose> truth = {Pose::Identity()};
    std::vector<LoopCandidate> candidates;
    BackEndOptions options;
    std::optional<BackEnd> back_end;
    std::vector<ConsistencyVerdict> verdicts;
    Job job;
};

using testing::Each;

TEST_F(LoopConsistency, TrueLoopsAreKeptUnderAnyPlausibleDrift) {
    drive_round_a_block();
    add_cluster(301, 1, 45);
    options.is_matched = false;
    for (const double deg_per_km : {0, 10, -60, 150}) {
        for (const double scale : {1.0, 1.03})
            EXPECT_THAT(outcomes(odometry(deg_per_km, scale, 0.05)), Each(Consistency::confirmed))
                << deg_per_km << " " << scale;
    }
}

TEST_F(LoopConsistency, ASteadyDriftIsMeasuredAndTakenOutOfTheWholeDrive) {
    drive_round_a_block();
    drive_on(400);
    add_cluster(301, 1, 45);
    const std::vector<Pose> drifted = odometry(100);
    options.is_matched = false;
    ASSERT_THAT(outcomes(drifted), Each(Consistency::confirmed));
    EXPECT_GT(trajectory_error_m(drifted, truth), 30);
    const GraphSolution solution =
        optimise_graph(drifted, confirmed_loops(*back_end), {.drift = back_end->drift()}, job);
    EXPECT_LT(trajectory_error_m(solution.poses, truth), 0.5);
    EXPECT_EQ(solution.problem, "");
    EXPECT_THAT(
        optimise_graph(drifted, confirmed_loops(*back_end), {.max_iterations = 1}, job).problem,
        mentions("did not converge"));
}

TEST_F(LoopConsistency, AWholeClusterOfFalseLoopsIsRejectedEvenIfItIsTheLongest) {
    drive_round_a_block();
    add_cluster(170, 20, 70);
    EXPECT_THAT(outcomes(odometry(5)), Each(Consistency::rejected));
    EXPECT_FALSE(back_end->drift());

    add_cluster(301, 1, 20);
    EXPECT_THAT(outcomes(odometry(0), 70), Each(Consistency::confirmed));
    EXPECT_THAT(outcomes(odometry(0), 0, 70), Each(Consistency::rejected));
    EXPECT_THAT(verdicts[0].reason,
                mentions("180° off over 300 m of travel", "drift here is about"));
}

TEST_F(LoopConsistency, TravelAlongACorridorDidNotGoNowhere) {
    drive_on(200);
    add_cluster(30, 5, 60, 0.95);
    EXPECT_THAT(outcomes(odometry(0)), Each(Consistency::rejected));
    EXPECT_THAT(verdicts[0].reason, mentions("50 m and 0° off over 50 m of travel"));
}

TEST_F(LoopConsistency, ItAbstainsAmongRowsThatFitInManyWays) {
    for (const double length_m : {100, 4, 100, 2}) drive_on(length_m, 90);
    drive_on(100);
    add_cluster(104, 1, 45, 0.95);  // These claim the first row, which is 2 m to the side.
    EXPECT_THAT(outcomes(odometry(0)), Each(Consistency::ambiguous));
    EXPECT_THAT(verdicts[0].reason, mentions("95 % as well", "2.0 m"));
}

TEST_F(LoopConsistency, TwoClustersThatAreAsLikelyAndContradictEachOtherAreBothAmbiguous) {
    drive_round_a_block();
    add_cluster(305, 2, 20);  // The odometry puts these 6 m to either side of the truth.
    add_cluster(305, 8, 20);
    EXPECT_THAT(outcomes(odometry(0)), Each(testing::Ne(Consistency::confirmed)));
}

TEST_F(LoopConsistency, ALoneLoopNeedsConfirmedOnesNearby) {
    drive_round_a_block();
    add_cluster(345, 45, 1);
    EXPECT_THAT(outcomes(odometry(10)), Each(Consistency::ambiguous));
    add_cluster(301, 1, 20);
    EXPECT_THAT(outcomes(odometry(10)), Each(Consistency::confirmed));
}

TEST_F(LoopConsistency, OnlyALongClusterMayStrainTheOdometry) {
    for (int side = 0; side < 20; ++side) drive_on(100, 90);
    for (int lap = 1; lap < 5; ++lap) add_cluster(200 * lap + 1, 1, 20);
    const std::size_t exact = candidates.size();
    const auto with_strained_cluster = [&](int count) {
        candidates.resize(exact);
        add_cluster(236, 36, count);
        for (LoopCandidate& loop : std::span(candidates).subspan(exact))
            loop.registration = Registration{to_pose({1.2, 0, 0}), 0.8, {0.5, 2}};
        return outcomes(odometry(0), exact);
    };
    EXPECT_THAT(with_strained_cluster(12), Each(Consistency::confirmed));
    EXPECT_THAT(with_strained_cluster(6), Each(Consistency::ambiguous));
}

TEST_F(LoopConsistency, LoopsBetweenStoreysAreNotConfirmed) {
    for (const double length_m : {20, 10, 20, 10}) drive_on(length_m, 90);
    drive_on(20);
    add_cluster(31, 1, 9);
    std::vector<Pose> climbing = odometry(0);
    ASSERT_THAT(outcomes(climbing), Each(Consistency::confirmed));
    for (std::size_t scan = 20; scan < climbing.size(); ++scan) climbing[scan](2, 3) += 3;
    EXPECT_THAT(outcomes(climbing), Each(Consistency::ambiguous));
    EXPECT_THAT(verdicts[0].reason, mentions("3.0 m", "storeys"));
}

TEST_F(LoopConsistency, AClimbKeepsStoreysApartAfterAnyTravelAndHeightDriftIsClosed) {
    drive_round_a_block();
    add_cluster(301, 1, 45);
    for (const bool is_roofed : {true, false}) {
        options.may_have_storeys = is_roofed;
        for (const double scans_on_ramp : {1, 8, 20}) {
            EXPECT_THAT(outcomes(lifted([&](int scan) {
                            return 3.2 * std::clamp((scan - 150) / scans_on_ramp, 0.0, 1.0);
                        })),
                        Each(Consistency::ambiguous))
                << scans_on_ramp;
        }
        EXPECT_THAT(verdicts[0].reason, mentions("3.2 m", "ramp", "storeys"));
        EXPECT_THAT(outcomes(lifted([](int scan) { return 3.2 * scan / 300; })),
                    Each(Consistency::confirmed));
        // Up the stairs and down again is the same storey.
        EXPECT_THAT(outcomes(lifted([](int scan) { return scan > 100 && scan < 200 ? 3.2 : 0; })),
                    Each(Consistency::confirmed));
    }
}

TEST_F(LoopConsistency, AClusterEndsWhereItsMatchesChangeStorey) {
    drive_round_a_block();
    add_cluster(301, 1, 45);
    const auto ramp = [](int scan) { return 0.4 * std::clamp(scan - 15, 0, 8); };
    EXPECT_THAT(outcomes(lifted(ramp), 0, 19), Each(Consistency::ambiguous));
    EXPECT_THAT(outcomes(lifted(ramp), 22), Each(Consistency::confirmed));
}

TEST_F(LoopConsistency, ALoopThatIsNotDistinctGetsTheHeightTestToo) {
    drive_round_a_block();
    add_cluster(301, 1, 30);
    add_cluster(335, 35, 3, 0.9);
    EXPECT_THAT(outcomes(odometry(0), 30), Each(Consistency::confirmed));
    EXPECT_THAT(outcomes(lifted([](int scan) { return scan > 332 ? 3 : 0; }), 30),
                Each(testing::Ne(Consistency::confirmed)));
}

TEST_F(LoopConsistency, APathThatNeverReturnsHasNoLoop) {
    drive_on(40);
    for (int query = 3; query < 20; ++query)
        candidates.push_back({.query = query,
                              .match = query - 3,
                              .registration = Registration{to_pose({6, 0, 0}), 0.8, {0.5, 2}}});
    EXPECT_THAT(outcomes(odometry(0)), Each(Consistency::rejected));
    EXPECT_THAT(verdicts[0].reason, mentions("one pass"));
}

TEST_F(LoopConsistency, AnUncheckedOdometryThatContradictsManyLoopsIsDoubted) {
    drive_round_a_block();
    add_cluster(301, 1, 20);
    std::vector<Pose> jumping = odometry(0);
    for (Pose& pose : std::span(jumping).subspan(280)) pose = to_pose({400, 0, 90}) * pose;
    for (const bool is_matched : {true, false}) {
        options.is_matched = is_matched;
        EXPECT_THAT(outcomes(jumping), Each(Consistency::rejected));
        EXPECT_EQ(verdicts[0].doubts_odometry, !is_matched);
    }
}

TEST_F(LoopConsistency, AGuessAtAGapCanSupportALoopButNeverRejectIt) {
    drive_round_a_block();
    add_cluster(301, 1, 6);
    const std::vector<UncertainStep> gap = {{200, StepFault::lost, 1, to_radians(1)}};
    std::vector<Pose> poses = odometry(0);
    EXPECT_THAT(outcomes({poses, gap}), Each(Consistency::confirmed));
    for (Pose& pose : std::span(poses).subspan(200)) pose = to_pose({70, 0, 120}) * pose;
    EXPECT_THAT(outcomes({poses, gap}), Each(Consistency::ambiguous));
    add_cluster(307, 7, 30);
    EXPECT_THAT(outcomes({poses, gap}), Each(Consistency::confirmed));
    EXPECT_LT(trajectory_error_m(
                  optimise_graph({poses, gap}, confirmed_loops(*back_end), {}, job).poses, truth),
              0.1);
}

TEST_F(LoopConsistency, OneLoopAtATimeGivesTheSameVerdictsAndDeliversEachOnce) {
    drive_round_a_block();
    add_cluster(170, 20, 30);
    add_cluster(301, 1, 45);
    const std::vector<Pose> poses = odometry(10);
    const std::vector<Consistency> at_once = outcomes(poses);
    BackEnd online({std::span(poses).first(1)}, {.max_retried = 4});
    std::vector<std::size_t> delivered;
    std::size_t late = 0;
    for (const LoopCandidate& candidate : candidates) {
        for (int next = online.chain().size(); next <= candidate.query; ++next)
            online.add_step(poses[next - 1].inverse() * poses[next]);
        const std::size_t own = online.add_candidate(candidate);
        for (const std::size_t index : online.settle(job)) {
            delivered.push_back(index);
            late += index != own ? 1 : 0;
        }
    }
    for (std::size_t i = 0; i < candidates.size(); ++i)
        EXPECT_EQ(std::ranges::count(delivered, i), at_once[i] == Consistency::confirmed ? 1 : 0)
            << i;
    EXPECT_GT(late, 0);
}

TEST_F(LoopConsistency, ALoopOfTheUsersIsToldWhatItContradicts) {
    drive_round_a_block();
    add_cluster(301, 1, 24);
    outcomes(odometry(0));
    EXPECT_FALSE(find_conflict(*back_end, 330, 30, Pose::Identity()));
    EXPECT_EQ(find_conflict(*back_end, 330, 45, Pose::Identity()).value_or(LoopConflict()).text(),
              "contradicts 24 confirmed loops, by 30.0 m and 0°");
}

TEST_F(LoopConsistency, ManyLapsAreCarriedToTheFirstAndStillCorrected) {
    constexpr int kLap = 40;
    for (int side = 0; side < 4 * 30; ++side) drive_on(20, 90);
    Random random(3);
    std::vector<GraphEdge> loops;
    for (int query = kLap; query < std::ssize(truth); ++query) {
        const auto laps_back = static_cast<int>(1 + random.below(query / kLap));
        loops.push_back(
            confirmed_edge(query, query - kLap * laps_back, Pose::Identity(), ScanKind::cloud));
    }
    const std::vector<Pose> drifted = odometry(20, 1, 0.05);
    const std::vector<GraphEdge> carried = carried_to_first_passes(StepChain(drifted), loops);
    ASSERT_EQ(carried.size(), loops.size());
    for (std::size_t i = 0; i < loops.size(); ++i) {
        if (loops[i].to < 3 * kLap) {
            EXPECT_EQ(carried[i].from, loops[i].from);
        } else if (loops[i].to >= 6 * kLap) {
            EXPECT_LT(carried[i].from, kLap);
        }
    }
    EXPECT_GT(trajectory_error_m(drifted, truth), 2);
    EXPECT_LT(trajectory_error_m(optimise_graph(drifted, loops, {.drift = Drift{0.005}}, job).poses,
                                 truth),
              0.1);
}

TEST_F(LoopConsistency, TheSensorsMountingMakesNoDifference) {
    drive_round_a_block();
    add_cluster(170, 20, 10);
    add_cluster(301, 1, 30);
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
        const double steady_rad_per_m = random.noise(kRate / 300);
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
        const LoopGraph graph(StepChain(OdometryView(poses, {})), Vector6::Zero());
        chi_squared += graph.close(150, 0, truth.back()).planar_chi_squared({kRate}) / kDraws;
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
        return outcomes({poses, cut}, first, end);
    }

    Pose T_own_map = Eigen::Translation3d(0, 0, 30) * to_pose({500, -80, 140});
    std::vector<Pose> poses;
    std::vector<UncertainStep> cut = {{201, StepFault::lost}};
};

TEST_F(TwoSessions, LoopsThatAgreeLinkThemAndALookAlikeIsRejected) {
    add_cluster(201, 0, 100);
    add_cluster(301, 10, 12);
    add_cluster(313, 112, 80);
    EXPECT_THAT(linked(0, 100), Each(Consistency::confirmed));
    EXPECT_THAT(linked(100, 112), Each(Consistency::rejected));
    EXPECT_THAT(linked(112), Each(Consistency::confirmed));
}

TEST_F(TwoSessions, TwoPlacementsThatAreAsLikelyLinkNothing) {
    add_cluster(201, 0, 30);
    add_cluster(331, 50, 30);
    EXPECT_THAT(linked(), Each(Consistency::ambiguous));
}

TEST_F(TwoSessions, ALookAlikeThatEndsWhileThePathsGoOnLinksNothing) {
    add_cluster(281, 80, 12);
    for (int query = 221; query < 361; ++query) {
        if (query < 281 || query >= 293) candidates.push_back({query, query * 37 % 50});
    }
    EXPECT_THAT(linked(), Each(testing::Ne(Consistency::confirmed)));
}

TEST_F(TwoSessions, TheGraphPutsTheSecondIntoTheFirstOnesFrame) {
    std::vector<GraphEdge> loops;
    for (int match = 0; match < 200; match += 20)
        loops.push_back(confirmed_edge(201 + match, match, Pose::Identity(), ScanKind::cloud));
    for (const std::vector<Pose>& placed : {place_segments({poses, cut}, loops),
                                            optimise_graph({poses, cut}, loops, {}, job).poses}) {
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
