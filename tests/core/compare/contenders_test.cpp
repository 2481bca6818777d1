#include "core/compare/contenders.h"

#include "core/evaluation/named_protocols.h"
#include "core/project/placement.h"
#include "core/study/study.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;

TEST(Contenders, ShareOneProtocolAndAreNamedByWhatSetsThemApart) {
    const UserConfig judge = user_config_of(
        "fresco", "auto", {"protocol.radius_m=5", "fresco.rings=9", "ground.band_m=0.1"});
    const UserConfig ring = user_config_of(
        "ring", "auto", {"protocol.spacing_m=9", "ring.variant=plain", "fresco.crop=4"});
    UserConfig judged =
        user_config_of("ring", "auto", {"protocol.radius_m=5", "ring.variant=plain"});
    judged.pinned_site = user_config_of("ring", "auto", {"ground.band_m=0.1"}).overrides;
    EXPECT_TRUE(under_protocol_of(judge, ring) == judged);
    EXPECT_TRUE(switched_to(ring, judge) ==
                user_config_of("ring", "auto",
                               {"protocol.radius_m=5", "ring.variant=plain", "fresco.rings=9"}));
    EXPECT_EQ(label_of(ring), "RING (variant=plain)");
}

TEST(Contenders, OneWithAFixedThresholdKeepsItAndLeavesTheUserTheirGoal) {
    const UserConfig safe = user_config_of("fresco", "auto", {"accept.rule=no-false-loops"});
    UserConfig switched = switched_to(user_config_of("ring", "auto", {"ring.threshold=0.3"}), safe);
    EXPECT_TRUE(switched == user_config_of("ring", "auto",
                                           {"ring.threshold=0.3", "accept.goal=no-false-loops"}));
    switched.release_threshold();
    EXPECT_EQ(switched.overrides[kAcceptRule], "no-false-loops");
    const UserConfig with_goal = user_config_of("ring", "auto", {"accept.rule=cost"});
    EXPECT_TRUE(switched_to(with_goal, safe) == with_goal);
}

TEST(NamedProtocols, SetTheirParametersUnderTheUsers) {
    const ParameterValues ring =
        loopscope::ResolvedConfig(
            user_config_of("ring", "auto", {"protocol.name=ring-50", "protocol.spacing_m=3"}), {})
            .values;
    EXPECT_EQ(describe_protocol(ring, true),
              "ring-50 protocol: keyframes every 3 m, map every 50 m, true within 25 m (planar), "
              "lenient recall");
    for (const std::string& name : kProtocolName.choices)
        EXPECT_EQ(protocol_choices(name).empty(), name == "default") << name;
}

TEST(Breakdown, CountsRevisitsByHeadingOffsetAndFinder) {
    const auto revisit = [](int query, double offset_m, double yaw_deg, double distance) {
        return Loop{.query = query,
                    .match = 0,
                    .distance = distance,
                    .nearest = {0, offset_m},
                    .is_revisit = true,
                    .nearest_yaw_deg = yaw_deg,
                    .is_true = true};
    };
    const loopscope::ResolvedConfig config(
        user_config_of("fresco", "auto", {"fresco.threshold=0.5"}), {});
    const Result a{config,
                   {revisit(1, 1, 3, 0.1),
                    revisit(2, 1.5, -180, 0.9),
                    revisit(3, 10, 170, 0.2),
                    {.query = 4}}};
    const Result b{config,
                   {revisit(1, 1, 3, 0.1),
                    revisit(2, 1.5, -180, 0.1),
                    revisit(3, 10, 170, 0.9),
                    {.query = 4}}};
    const auto counts = [](const std::vector<RecallBin>& bins) {
        std::string text;
        for (const RecallBin& bin : bins)
            text += std::to_string(bin.found) + "/" + std::to_string(bin.revisits) + " ";
        return text;
    };
    EXPECT_EQ(counts(recall_by_heading(a, 0.5)), "1/1 0/0 0/0 1/2 ");
    EXPECT_EQ(counts(recall_by_offset(a, 0.5)), "1/2 0/0 0/0 0/0 1/1 ");
    EXPECT_THAT(found_only_by(a, b), ElementsAre(3));
    EXPECT_THAT(found_only_by(b, a), ElementsAre(2));
}

class OnALap : public testing::Test {
protected:
    Result run(const UserConfig& user_config) { return study.run(study.resolve(user_config), job); }

    Scratch scratch;
    Job job;
    Study study{read_drive({write_block_drive(scratch / "lap")}), std::nullopt, {}, job};
};

TEST_F(OnALap, WithTheFutureIncludedTheFirstVisitFindsTheSecond) {
    const Result result = run(
        user_config_of("ring", "auto", {"protocol.future=true", "protocol.exclude_keyframes=30"}));
    EXPECT_TRUE(result.loops[8].is_true);
    EXPECT_GT(result.loops[8].match, 90);
    for (const Loop& loop : result.loops) EXPECT_GE(std::abs(loop.query - loop.match), 30);
}

TEST_F(OnALap, TheFixedThresholdOfAutoSuitsItsDistances) {
    for (const std::string method : {"ring", "bvmatch"}) {
        const Result result = run(user_config_of(method, "auto", {"accept.rule=fixed"}));
        const OperatingPoint point = result.at(threshold_of(result));
        EXPECT_GT(point.precision(), 0.6) << method;
        EXPECT_GT(point.recall(), 0.3) << method;
    }
}

TEST_F(OnALap, RingStillLocalisesOnAThinnedMap) {
    const Result result = run(under_thinning(20, user_config_of("ring", "auto", {})));
    EXPECT_LT(result.database.size(), 15);
    EXPECT_GT(result.metrics.revisits, 5);
    EXPECT_GT(
        result.metrics.localised_rate,
        run(under_thinning(20, user_config_of("scan-context", "auto", {}))).metrics.localised_rate +
            0.3);
}

TEST_F(OnALap, TheMatrixHoldsThePairDistancesAndMarksTheRevisits) {
    const loopscope::ResolvedConfig config = study.resolve(user_config_of("fresco", "auto", {}));
    const DistanceMatrix matrix = study.distance_matrix(config, 60, job);
    ASSERT_LE(matrix.queries.size(), 60);
    EXPECT_FLOAT_EQ(
        matrix.distances(50, 3),
        study.inspect(config, matrix.queries[50], matrix.database[3]).comparison.distance);
    EXPECT_EQ(matrix.is_revisit(50, 3), 1);
    EXPECT_EQ(matrix.is_revisit(3, 50), 0);   // the future
    EXPECT_EQ(matrix.is_revisit(50, 49), 0);  // too recent
}

TEST_F(OnALap, AVocabularyIsLearntOnceAndAPairDoesNotWaitForIt) {
    const UserConfig user_config =
        user_config_of("bvmatch", "auto",
                       {"bvmatch.range_m=25", "bvmatch.half_steps=false", "bvmatch.score=words"});
    const loopscope::ResolvedConfig config = study.resolve(user_config);
    const PairInspection early = study.inspect(config, 100, 6);
    EXPECT_TRUE(std::isnan(early.comparison.distance));
    EXPECT_TRUE(early.estimate);

    const Result result = run(user_config);
    EXPECT_THAT(result.model->summary(), mentions("learnt from", "lap"));
    EXPECT_EQ(study.model(config, job), result.model);
    EXPECT_GT(result.metrics.best_f1.f1(), 0.8);

    UserConfig saved = user_config;
    saved.assign("bvmatch.vocabulary=" +
                 scratch.write("v.safetensors", result.model->file_content()).string());
    EXPECT_EQ(run(saved).loops.back().distance, result.loops.back().distance);
    Study again(study.drive(), std::nullopt, {}, job);
    with_threads(1, [&] {
        EXPECT_TRUE(again.model(config, job)->file_content() == result.model->file_content());
    });
}

}  // namespace
}  // namespace loopscope::test
