#include <gmock/gmock.h>

#include <set>

#include "core/base/random.h"
#include "core/methods/map_closures/feature_tree.h"
#include "core/methods/triangles/verification.h"
#include "core/preprocess/imitation.h"
#include "core/project/open_drive.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using triangles::Keypoint;
using triangles::Triangle;

std::shared_ptr<triangles::Described> with_triangles(std::vector<Keypoint> keypoints) {
    auto scan = std::make_shared<triangles::Described>();
    scan->keypoints = std::move(keypoints);
    scan->triangles = triangles::triangles_of(scan->keypoints, {});
    return scan;
}

std::vector<Keypoint> random_keypoints(int seed, int count) {
    Random random(seed);
    std::vector<Keypoint> keypoints(count);
    for (Keypoint& keypoint : keypoints)
        keypoint = {
            Eigen::Vector3d(random.uniform(-20, 20), random.uniform(-20, 20), random.uniform(0, 1))
                .cast<float>(),
            static_cast<int>(random.uniform(10, 40))};
    return keypoints;
}

std::vector<Keypoint> moved_by(const Pose& motion, std::vector<Keypoint> keypoints) {
    for (Keypoint& keypoint : keypoints) keypoint.place = motion.cast<float>() * keypoint.place;
    return keypoints;
}

constexpr triangles::MatchRule kStdRule{.count_tolerance = 0.5F};

TEST(Triangles, HaveTheirSidesSortedAndEachCornerOppositeItsSide) {
    const auto scan = with_triangles({{{0, 0, 0}}, {{4, 0, 0}}, {{0, 3, 0}}, {{90, 0, 0}}});
    ASSERT_EQ(scan->triangles.size(), 1) << "the others have a side over 50 m";
    EXPECT_EQ(scan->triangles[0].sides_m, Eigen::Vector3f(3, 4, 5));
    EXPECT_THAT(scan->triangles[0].corners, testing::ElementsAre(1, 2, 0));
}

TEST(Triangles, NoneComesTwice) {
    const auto scan = with_triangles(random_keypoints(1, 60));
    std::set<std::array<std::uint16_t, 3>> distinct;
    for (const Triangle& triangle : scan->triangles) distinct.insert(triangle.corners);
    EXPECT_GT(distinct.size(), 500);
    EXPECT_EQ(distinct.size(), scan->triangles.size());
}

TEST(Triangles, SuppressionKeepsTheStrongestAndDropsBothOfATie) {
    const auto kept = triangles::strongest_apart(
        {{{0, 0, 0}, 10}, {{1, 0, 0}, 12}, {{10, 0, 0}, 20}, {{11, 0, 0}, 20}, {{20, 0, 0}, 11}}, 2,
        10);
    EXPECT_THAT(kept, testing::ElementsAre(testing::Field(&Keypoint::strength, 12),
                                           testing::Field(&Keypoint::strength, 11)));
}

TEST(Triangles, BothHashTablesCountTheVotesOfAPlainSearch) {
    const triangles::MatchRule rule{.side_tolerance = 0.02F, .count_tolerance = 0.5F};
    const auto query = with_triangles(random_keypoints(1, 50));
    const auto index = triangles::make_voting_index(rule);
    std::vector<int> votes;
    for (int seed = 1; seed <= 5; ++seed) {
        const auto other = with_triangles(random_keypoints(seed, 40));
        int count = 0;
        for (const Triangle& own : query->triangles) {
            for (const Triangle& theirs : other->triangles) {
                Eigen::Vector3f a;
                Eigen::Vector3f b;
                for (int i = 0; i < 3; ++i) {
                    a[i] = static_cast<float>(query->keypoints[own.corners[i]].strength);
                    b[i] = static_cast<float>(other->keypoints[theirs.corners[i]].strength);
                }
                count += (own.sides_m - theirs.sides_m).norm() <
                             std::min(0.02F * own.sides_m.norm(), 0.3F) &&
                         (a - b).norm() < 0.5F * (a + b).norm() / 2;
            }
        }
        EXPECT_GT(count, 0);
        EXPECT_EQ(triangles::TriangleMatcher(*query, rule).pairs_with(*other).size(), count);
        votes.push_back(count);
        index->add(other);
    }
    const std::vector<Neighbour> found = index->shortlist(*query, 5, 4);
    ASSERT_EQ(found.size(), 4);
    for (const Neighbour& one : found) EXPECT_EQ(1 - one.distance, votes.at(one.entry));
}

TEST(Triangles, VerificationFindsATiltedMotionAndRefusesAMirrorImage) {
    const auto verified = [](const std::vector<Keypoint>& from, const std::vector<Keypoint>& to) {
        const auto query = with_triangles(from);
        const auto match = with_triangles(to);
        return triangles::verify(*query, *match,
                                 triangles::TriangleMatcher(*query, kStdRule).pairs_with(*match),
                                 {})
            .T_match_query;
    };
    const Pose motion = to_pose({7, -3, 140}) * Eigen::AngleAxisd(0.2, Eigen::Vector3d::UnitX());
    const std::vector<Keypoint> keypoints = random_keypoints(2, 20);
    const std::optional<Pose> found = verified(keypoints, moved_by(motion, keypoints));
    ASSERT_TRUE(found);
    EXPECT_TRUE(found->isApprox(motion, 1e-3));

    std::vector<Keypoint> mirrored = keypoints;
    for (Keypoint& keypoint : mirrored) keypoint.place.y() *= -1;
    EXPECT_FALSE(verified(keypoints, mirrored));
}

class SubmapMethod : public testing::TestWithParam<const char*> {};

TEST_P(SubmapMethod, FindsThePoseOfARevisitAndTellsItFromAnotherPlace) {
    const Cloud ground = flat_ground(1.8F);
    const Cloud place = joined(random_structure(1), random_poles(1, 30));
    const Pose2 motion{4, -2.5, 155};
    const Cloud map = joined(ground, place);
    const Cloud query = joined(ground, seen_from(motion, place));
    const Cloud elsewhere = joined(ground, joined(random_structure(2), random_poles(2, 30)));
    const MethodHarness harness(GetParam(), "auto", map);
    const PoseError error = harness.error(query, map, motion);
    EXPECT_LT(error.translation_m, 0.5);
    EXPECT_LT(error.rotation_deg, 2);
    EXPECT_LT(harness.distance(query, map) + 0.1, harness.distance(query, elsewhere));
    EXPECT_FALSE(harness.method().setback(*harness.describe(query), *harness.describe(map)));
}

TEST_P(SubmapMethod, GetsSubmapsOnlyWithOdometryAndSaysSoWithout) {
    for (const char* preset : {"auto", "paper"}) {
        for (const bool has_odometry : {false, true}) {
            const ResolvedConfig config(
                user_config_of(GetParam(), preset, {}),
                {.profile = {.points = 9000, .reach_m = 50}, .can_accumulate = has_odometry});
            EXPECT_EQ(config.values[kImitate], has_odometry) << preset;
            EXPECT_EQ(std::ranges::any_of(config.warnings,
                                          [](const std::string& warning) {
                                              return warning.find("single scans") !=
                                                     std::string::npos;
                                          }),
                      !has_odometry)
                << preset;
        }
    }
}

TEST_P(SubmapMethod, AutoShortensItsSubmapsForASmallRadiusAndPaperDoesNot) {
    const auto history_m = [](const char* preset, const char* radius) {
        return ResolvedConfig(user_config_of(GetParam(), preset, {radius}),
                              {.profile = {.points = 9000, .reach_m = 50}, .can_accumulate = true})
            .values[kImitateHistory];
    };
    EXPECT_EQ(history_m("auto", "protocol.radius_m=10"), 12);
    EXPECT_EQ(history_m("auto", "protocol.radius_m=2.5"), 2.5);
    EXPECT_EQ(history_m("paper", "protocol.radius_m=2.5"),
              history_m("paper", "protocol.radius_m=10"));
}

INSTANTIATE_TEST_SUITE_P(Deployed, SubmapMethod, testing::Values("std", "btc", "map-closures"));

TEST(SubmapMethods, ARunWarnsIfMostKeyframesCannotMatchThemselves) {
    const Scratch scratch;
    Job job;
    const auto study = open_study({{write_block_drive(scratch / "lap")}}, job);
    const auto warnings = [&](const std::string& setting) {
        return study
            ->run(study->resolve(
                      user_config_of("btc", "auto", {"consistency.enabled=false", setting})),
                  job)
            .warnings;
    };
    const auto is_the_warning =
        mentions("even with themselves", "keypoints", "btc.pixel_layers=25");
    EXPECT_THAT(warnings("btc.pixel_layers=50"), testing::Contains(is_the_warning));
    EXPECT_THAT(warnings("btc.pixel_layers=6"),
                testing::Each(testing::Not(mentions("themselves"))));
}

TEST(FeatureTree, VotesAsItDidWhenItHeldOnlyTheAllowedKeyframes) {
    Random random(1);
    std::vector<std::shared_ptr<map_closures::Described>> scans(40);
    map_closures::FeatureTree whole(50);
    map_closures::FeatureTree early(50);
    for (int number = 0; auto& scan : scans) {
        scan = std::make_shared<map_closures::Described>();
        scan->features.resize(200);
        for (Bits256& feature : scan->features) {
            for (auto& word : feature) word = random.below(1U << 30) * 0x9E3779B97F4A7C15ULL;
        }
        whole.add(scan);
        if (number++ < 12) early.add(scan);
    }
    map_closures::Described query = *scans[7];
    for (Bits256& feature : query.features) {
        for (int flip = 0; flip < 30; ++flip) feature[random.below(4)] ^= 1ULL << random.below(64);
    }
    const Neighbour best = whole.shortlist(query, 3, 12).front();
    EXPECT_EQ(best.entry, 7);
    EXPECT_EQ(best.distance, early.shortlist(query, 3, 12).front().distance);
    EXPECT_GT(whole.shortlist(query, 3, 40).front().distance, best.distance)
        << "a deeper tree loses more features on the way down";
}

}  // namespace
}  // namespace loopscope::test
