#include <gmock/gmock.h>

#include "core/base/random.h"
#include "core/config/parameter_file.h"
#include "core/methods/consensus/cascade.h"
#include "core/methods/consensus/parameters.h"
#include "core/methods/consensus/track.h"
#include "core/preprocess/imitation.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Candidate candidate(int entry, double misfit, double yaw_deg = 180) {
    return {entry,
            {.distance = misfit, .rank_by = misfit, .yaw_deg = yaw_deg, .parts = {misfit, 0}}};
}

/// A reverse revisit that starts well at entry 50 and then enters a corridor.
const std::vector<ComparedQuery> kDrive = {
    {{candidate(7, 0.1)}},
    {{candidate(50, 0.2), candidate(51, 0.4), candidate(90, 0.1)}},
    {{candidate(49, 0.6), candidate(48, 0.3, 0)}},
    {{candidate(48, 0.7), candidate(20, 0.65)}},
};

TEST(Consensus, FollowsATrackBackUntilItBreaks) {
    EXPECT_THAT(consensus::follow_track(candidate(48, 0.7), kDrive, {25}),
                testing::ElementsAre(0.6, 0.2));
    EXPECT_THAT(consensus::follow_track(candidate(48, 0.7), kDrive, {1}),
                testing::ElementsAre(0.6));
    EXPECT_THAT(consensus::follow_track(candidate(20, 0.65), kDrive, {25}), testing::IsEmpty());
}

TEST(Consensus, ATrackOutranksALoneLookAlike) {
    const auto distance = [](const std::string& weight, const Candidate& pair) {
        const MethodHarness harness("consensus", "paper", random_structure(1),
                                    {"consensus.track_weight=" + weight});
        return harness.method().rescore(pair, kDrive, nullptr).distance;
    };
    EXPECT_NEAR(distance("0.3", candidate(48, 0.7)), 0.7 * 0.7 + 0.3 * 0.2, 1e-12);
    EXPECT_NEAR(distance("0.3", candidate(20, 0.65)), 0.7 * 0.65 + 0.3, 1e-12);
    EXPECT_EQ(distance("0", candidate(20, 0.65)), 0.65);
}

TEST(Consensus, AnAccumulatedTrackNeedsSeveralLinksWhoseTranslationsAgree) {
    using consensus::accumulated_misfit;
    EXPECT_EQ(accumulated_misfit({}, 25), 1);
    EXPECT_NEAR(accumulated_misfit({0.6, 0.2}, 3), (0.2 + 0.5 * 0.6 + 0.25) / 1.75, 1e-12);
    EXPECT_GT(accumulated_misfit({0.0}, 25), accumulated_misfit({0.4, 0.4, 0.4, 0.4}, 25));

    const MethodHarness harness("consensus", "auto", random_structure(1),
                                {"consensus.track_length=3"});
    Candidate pair = candidate(48, 0.7);
    pair.comparison.shift_m = {0, 3};
    EXPECT_NEAR(harness.method().rescore(pair, kDrive, nullptr).distance,
                0.7 * 0.7 + 0.3 * (0.2 + 0.5 * 0.6 + 0.25) / 1.75, 1e-12);
    pair.comparison.shift_m = {0, 20};  // No vehicle jumps so far within a few keyframes.
    EXPECT_NEAR(harness.method().rescore(pair, kDrive, nullptr).distance, 0.7 * 0.7 + 0.3, 1e-12);
}

TEST(Consensus, AnAccumulatedTrackBridgesAShortGapAndNoLongOne) {
    const auto track_after = [](std::size_t blocked_queries) {
        std::vector<ComparedQuery> drive(blocked_queries, {{candidate(7, 0.1)}});
        drive.insert(drive.begin(), {{candidate(50, 0.2)}});
        drive.push_back({{candidate(47, 0.7)}});
        return consensus::follow_track(candidate(47, 0.7), drive, {25, 10, 2});
    };
    EXPECT_THAT(track_after(2), testing::ElementsAre(1, 1, 0.2));
    EXPECT_THAT(track_after(3), testing::IsEmpty());
}

TEST(Consensus, ATrackDoesNotSupportAPairWhoseOwnScansContradictIt) {
    const MethodHarness harness("consensus", "auto", random_structure(1));
    const auto distance = [&](Candidate pair, double conflicts) {
        pair.comparison.parts[consensus::kConflicts] = conflicts;
        return harness.method().rescore(pair, kDrive, nullptr).distance;
    };
    EXPECT_LT(distance(candidate(48, 0.7), 0.01), 0.65);
    EXPECT_EQ(distance(candidate(48, 0.7), 0.1), 0.7);
    EXPECT_GT(distance(candidate(20, 0.65), 0.1), 0.7) << "a lone match is still marked down";
}

/// The candidates that the cascade has scored, if each one's misfit is as given.
std::vector<std::size_t> finalists_of(const std::vector<consensus::Hypothesis>& coarse,
                                      double misfit, int most = 3) {
    std::vector<std::size_t> scored;
    const auto comparisons = consensus::run_cascade(coarse, {most, 10}, [&](std::size_t i) {
        scored.push_back(i);
        return Comparison{misfit, misfit, 0, {coarse[i].T_match_query.x, 0}, {misfit, 0}};
    });
    for (std::size_t i = 0; i < coarse.size(); ++i)
        EXPECT_EQ(comparisons[i].rank_by > 3, std::ranges::count(scored, i) == 0);
    return scored;
}

TEST(Consensus, AlignsFinelyOnlyWhatCanStillWinOrStartATrack) {
    using testing::ElementsAre;
    const auto near = [](float peak) { return consensus::Hypothesis{{4, 0, 0}, peak, peak}; };
    const auto far = [](float peak) { return consensus::Hypothesis{{30, 0, 0}, peak, peak / 4}; };
    const std::vector coarse = {near(0.2F),  near(0.5F),  far(0.4F),
                                near(0.45F), near(0.44F), near(0.43F)};
    EXPECT_THAT(finalists_of(coarse, 0.5), ElementsAre(1, 3, 4));
    EXPECT_THAT(finalists_of(coarse, 0.5, 5), ElementsAre(1, 3, 4, 5));
    EXPECT_THAT(finalists_of(coarse, 0.7), ElementsAre(1, 3, 4, 5));
    EXPECT_THAT(finalists_of(coarse, 0.95), ElementsAre(1));
    EXPECT_EQ(finalists_of(coarse, 0.95, 6).size(), 6);
    EXPECT_THAT(finalists_of({far(0.7F), near(0.2F)}, 0.95, 1), ElementsAre(1, 0));
}

TEST(Consensus, TheCascadeFindsTheMatchThatComparingEachCandidateDoes) {
    const MethodHarness harness("consensus", "auto", random_structure(1));
    Random random(5);
    for (int trial = 0; trial < 5; ++trial) {
        std::vector<DescriptorPointer> kept;
        std::vector<const Descriptor*> candidates;
        for (int place = 0; place < 8; ++place)
            candidates.push_back(
                kept.emplace_back(harness.describe(random_structure(10 * trial + place))).get());
        const Pose2 motion{random.uniform(-5, 5), random.uniform(-5, 5), random.uniform(0, 360)};
        const DescriptorPointer query =
            harness.describe(seen_from(motion, random_structure(10 * trial + 6)));
        const std::vector<Comparison> all = harness.method().compare_candidates(*query, candidates);
        EXPECT_EQ(std::ranges::min_element(all, {}, &Comparison::rank_by) - all.begin(), 6);
        EXPECT_EQ(all[6].distance,
                  harness.method().compare(*query, *candidates[6], nullptr).distance);
        EXPECT_GE(std::ranges::count(all, 3.0, &Comparison::distance), 4);
    }
}

TEST(Consensus, AutoJoinsNarrowScansAndSparseOnesOfAConfinedPlaceIfItHasOdometry) {
    const auto joins = [](const char* method, const ScanProfile& profile,
                          bool has_odometry = true) {
        return ResolvedConfig(user_config_of(method, "auto", {}),
                              {.profile = profile, .can_accumulate = has_odometry})
            .values[kImitate];
    };
    const ScanProfile rows{.points = 3000, .reach_m = 20, .unseen = 0.5};
    EXPECT_TRUE(joins("consensus", rows));
    EXPECT_TRUE(joins("consensus", {.reach_m = 60, .ceiling_m = 6, .unseen = 0.5}));
    EXPECT_TRUE(joins("consensus", {.points = 20'000, .reach_m = 50, .view_deg = 70}));
    EXPECT_FALSE(joins("consensus", rows, false));
    EXPECT_FALSE(joins("ring", rows));
    EXPECT_FALSE(joins("consensus", {.reach_m = 50, .unseen = 0.5}));
    EXPECT_FALSE(joins("consensus", {.reach_m = 20, .ceiling_m = 5, .unseen = 0.1}));
}

ParameterValues values_under_roof(const UserConfig& user_config, double ceiling_m) {
    return ResolvedConfig(user_config, {.profile = {.points = 1500,
                                                    .reach_m = 20,
                                                    .ceiling_m = ceiling_m,
                                                    .unseen = 0.6,
                                                    .clutter = 0.25},
                                        .can_accumulate = true})
        .values;
}

TEST(Consensus, AutoEndsTheLayersBelowACeiling) {
    const UserConfig automatic = user_config_of("consensus", "auto", {});
    EXPECT_EQ(values_under_roof(automatic, 0)[consensus::kLayer], 0.5);
    EXPECT_EQ(values_under_roof(automatic, 2.8)[consensus::kLayer], 0.1);
    EXPECT_EQ(values_under_roof(automatic, 5.2)[consensus::kLayer], 0.2);
    EXPECT_EQ(values_under_roof(automatic, 20)[consensus::kLayer], 0.5);
}

TEST(Consensus, AutoMovesFromAStreetToRowsInSmallSteps) {
    const auto chosen = [](const ScanProfile& profile) {
        const ParameterValues values = ResolvedConfig(user_config_of("consensus", "auto", {}),
                                                      {.profile = profile, .can_accumulate = true})
                                           .values;
        return Eigen::Array4d(values[kImitate] ? values[kImitateHistory] : 0,
                              values[consensus::kBevSize], values[consensus::kCandidates],
                              values[consensus::kFinalists]);
    };
    const ScanProfile rows{.points = 1800, .reach_m = 20, .unseen = 0.6, .clutter = 0.25};
    EXPECT_TRUE((chosen(rows) == Eigen::Array4d(5, 256, 24, 24)).all());
    EXPECT_TRUE((chosen({.points = 1800, .reach_m = 50, .unseen = 0.6, .clutter = 0.25}) ==
                 Eigen::Array4d(0, 128, 12, 4))
                    .all());
    for (const auto& [measure, far] : {std::pair(&ScanProfile::reach_m, 60.0),
                                       {&ScanProfile::unseen, 0.0},
                                       {&ScanProfile::clutter, 0.0}}) {
        ScanProfile profile = rows;
        for (int step = 1; step <= 100; ++step) {
            const Eigen::Array4d before = chosen(profile);
            profile.*measure = std::lerp(rows.*measure, far, step / 100.0);
            EXPECT_TRUE(((chosen(profile) - before).abs() <= Eigen::Array4d(1, 32, 1, 2)).all())
                << step;
        }
    }
}

TEST(Consensus, ThinningAScanRaisesItsUnseenShareAndMoreStructureItsClutter) {
    const auto measured = [](const Cloud& structure, std::size_t step) {
        Cloud cloud = flat_ground(1.8F);
        for (std::size_t i = 0; i < structure.size(); i += step) cloud.push_back(structure[i]);
        return measure_scan(cloud, true);
    };
    const Cloud place = random_structure(1);
    EXPECT_LT(measured(place, 1).unseen, 0.05);
    EXPECT_GT(measured(place, 29).unseen, 0.6);
    EXPECT_GT(measured(joined(place, random_structure(2)), 1).clutter,
              1.5 * measured(place, 1).clutter);
}

TEST(Consensus, AutoGathersSparseScansOverNoMoreThanTheRevisitRadius) {
    const auto history_m = [](const std::vector<std::string>& settings) {
        return values_under_roof(user_config_of("consensus", "auto", settings), 3)[kImitateHistory];
    };
    EXPECT_EQ(history_m({}), 5);
    EXPECT_EQ(history_m({"protocol.name=indoor"}), 2.5);
    EXPECT_EQ(history_m({"protocol.name=indoor", "imitate.history_m=8"}), 8);
}

TEST(Consensus, AFileOfTheFirstEditionKeepsItsTrackLayersCellsAndSingleScans) {
    const Scratch scratch;
    const auto set_up = [&](const std::string& edition_line) {
        UserConfig user_config;
        apply_parameter_file(scratch.write("a.toml", edition_line + "consensus.threshold = 0.66"),
                             user_config);
        const ParameterValues values = values_under_roof(user_config, 5.2);
        return std::tuple(values[consensus::kTrack], values[consensus::kLayer],
                          values[consensus::kBevSize], values[kImitate], values[consensus::kRange]);
    };
    EXPECT_EQ(set_up(""), std::tuple(std::string("best"), 0.5, 128, false, 20.0));
    EXPECT_EQ(set_up("preset_edition = 2\n"),
              std::tuple(std::string("accumulated"), 0.2, 256, true, 40.0));
    EXPECT_EQ(set_up("preset_edition = 3\n"),
              std::tuple(std::string("accumulated"), 0.2, 256, true, 20.0));
    // This is how the second edition saved a file of the first again.
    const std::string kept =
        "consensus.track = 'best'\nconsensus.layer_m = 0.5\nconsensus.bev_size = 128\n";
    EXPECT_EQ(set_up("preset_edition = 2\n" + kept), set_up(""));
}

TEST(Consensus, EachEditionsFileKeepsItsMeaningOnceSavedAgain) {
    const Scratch scratch;
    for (const auto& [name, range_m, candidates] :
         {std::tuple("parameters-edition-2-rows.toml", 40, 12),
          {"parameters-edition-3.toml", 20, 24}}) {
        UserConfig stored;
        apply_parameter_file(std::string(LOOPSCOPE_SOURCE_DIR "/tests/fixtures/") + name, stored);
        save_parameter_file(stored, scratch / "again.toml");
        UserConfig again;
        apply_parameter_file(scratch / "again.toml", again);
        for (const UserConfig& user_config : {stored, again}) {
            const ParameterValues values = values_under_roof(user_config, 5.2);
            EXPECT_EQ(values[consensus::kRange], range_m) << name;
            EXPECT_EQ(values[consensus::kCandidates], candidates) << name;
            EXPECT_EQ(values[consensus::kThreshold], 0.8) << name;
        }
    }
}

TEST(Consensus, TheFirstEditionsValuesSetByHandMeanNothingMoreEvenOnceSaved) {
    const Scratch scratch;
    UserConfig chosen;
    for (const char* value : {"track=best", "layer_m=0.5", "bev_size=128"})
        chosen.assign(std::string("consensus.") + value);
    save_parameter_file(chosen, scratch / "a.toml");
    UserConfig loaded;
    apply_parameter_file(scratch / "a.toml", loaded);
    EXPECT_TRUE(values_under_roof(chosen, 5.2)[kImitate]);
    EXPECT_TRUE(values_under_roof(loaded, 5.2)[kImitate]);
}

}  // namespace
}  // namespace loopscope::test
