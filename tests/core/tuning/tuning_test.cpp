#include <algorithm>
#include <cmath>

#include "core/export/system_settings.h"
#include "core/project/open_drive.h"
#include "core/tuning/trial_store.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::FieldsAre;

/// One query for each letter, at the distances 1, 2, 3 and so on: T is a true match, and F a wrong
/// one of a new place.
std::vector<Loop> loops_of(std::string_view letters) {
    std::vector<Loop> loops;
    for (const char letter : letters) {
        const int query = static_cast<int>(loops.size());
        loops.push_back({.query = query,
                         .match = 0,
                         .distance = query + 1.0,
                         .is_revisit = letter == 'T',
                         .is_true = letter == 'T'});
    }
    return loops;
}

TEST(Goal, EachPicksItsOwnThreshold) {
    const Metrics metrics = compute_metrics(loops_of("TTFTTTTTTTFFTTTFFFFT"));
    const auto threshold = [&](const char* rule, double precision = 1, double cost = 0) {
        return Goal(ParameterValues()
                        .set(kAcceptRule, rule)
                        .set(kAcceptPrecision, precision)
                        .set(kFalseCost, cost))
            .best_point(metrics)
            .threshold;
    };
    EXPECT_EQ(threshold("max-f1"), 15);
    EXPECT_EQ(threshold("no-false-loops"), 2);
    EXPECT_EQ(threshold("precision", 0.9), 10);
    EXPECT_EQ(threshold("precision", 0.91), 2);
    EXPECT_EQ(threshold("cost", 1, 0.1), 20);
    EXPECT_EQ(threshold("cost", 1, 2), 10);
    EXPECT_EQ(threshold("cost", 1, 8), 2);
}

TEST(Margin, MeasuresTheWayToTheNextFalseLoopAndFindsACliff) {
    std::vector<Loop> loops = loops_of("TTTTTTFFFF");
    for (Loop& loop : loops)
        loop.distance = loop.is_true ? 0.1 * loop.distance : 2 + 0.001 * loop.distance;
    EXPECT_THAT(margin_at(loops, 1).to_false_loop, testing::Optional(DoubleNear(1.007, 1e-9)));
    EXPECT_EQ(margin_at(loops, 1).warning(), "");
    EXPECT_THAT(margin_at(loops, 2).warning(), mentions("cliff", "4 false positives"));
    EXPECT_EQ(margin_at(loops, 3).to_false_loop, std::nullopt);
}

TEST(Confidence, FailuresThatComeInStretchesWidenTheInterval) {
    // Both find 80 % of 300 revisits.
    const Tallies scattered(20, {0, 12, 0, 15});
    Tallies clustered(20, {0, 15, 0, 15});
    std::fill_n(clustered.begin(), 4, OperatingPoint{0, 0, 0, 15});
    EXPECT_THAT(confidence_of(scattered).recall, FieldsAre(0.8, 0.8));
    // The 2.5 % and 97.5 % points of a binomial of 20 at 0.8 are 12 and 19.
    EXPECT_THAT(confidence_of(clustered).recall,
                FieldsAre(DoubleNear(0.6, 0.051), DoubleNear(0.95, 0.051)));
}

TEST(Confidence, ACleanRecordIsNotCertaintyAndFewLoopsSaySo) {
    const Confidence clean = confidence_of(Tallies(20, {0, 15, 0, 15}));
    EXPECT_NEAR(clean.precision.low, std::pow(0.05, 1.0 / 20), 1e-6);
    EXPECT_THAT(clean.risk(), mentions("0 of 20 stretches", "13.9 %"));
    EXPECT_NEAR(clopper_pearson_upper_bound(2, 20), 0.2826, 1e-4);
    EXPECT_THAT(confidence_of(Tallies(3, {0, 15, 0, 15})).risk(), mentions("too few loops"));
}

class SearchTest : public testing::Test {
protected:
    static std::shared_ptr<Study> open(const char* name) {
        Job job;
        return open_study({{name}}, job);
    }

    Conclusion search(SearchPlan plan, const char* varied, int count) {
        plan.space = {parse_dimension(varied, plan.tuned_on[0]->resolve(plan.start))};
        const Search search(std::move(plan));
        std::vector<Trial> trials;
        for (int number = 0; number < count; ++number) trials.push_back(search.run(number, job));
        return search.conclude(trials, job);
    }

    static UserConfig short_sighted() {
        UserConfig user_config;
        user_config.choose_method("fresco");
        user_config.assign("fresco.range_m=6");
        return user_config;
    }

    Job job;
};

TEST_F(SearchTest, AGainThatHoldsOnTheOtherStretchesIsKept) {
    const Conclusion conclusion =
        search({.tuned_on = {open("sample")}, .start = short_sighted()}, "fresco.range_m=60:80", 2);
    EXPECT_TRUE(conclusion.gain_survives) << conclusion.reason;
    EXPECT_GE(std::get<double>(conclusion.kept.overrides.entries().at("fresco.range_m")), 60);
    const Finalist& best = conclusion.best;
    EXPECT_EQ(best.tuned_on.point.revisits + best.held_out.point.revisits,
              conclusion.results[0].metrics.revisits);
    EXPECT_NEAR(best.tuned_on.revisit_stretches, best.held_out.revisit_stretches, 1);
}

TEST_F(SearchTest, AGainThatTheHeldOutDriveDoesNotShowIsNotKept) {
    // Under these poses the matches are right only by chance, whatever the setting.
    Drive scrambled = open("sample:winter")->drive();
    std::ranges::rotate(scrambled.scans, scrambled.scans.begin() + 300);
    const auto held_out = std::make_shared<Study>(scrambled, std::nullopt, ParameterValues(), job);
    UserConfig start = short_sighted();
    start.assign("accept.rule=cost");
    const Conclusion conclusion =
        search({{open("sample")}, {held_out}, start}, "fresco.range_m=60:80", 2);
    EXPECT_GT(conclusion.best.trial.score, conclusion.start.trial.score + 0.1);
    EXPECT_FALSE(conclusion.gain_survives) << conclusion.reason;
    EXPECT_EQ(conclusion.kept.overrides.entries().at("fresco.range_m"), Value(6.0));
}

TEST_F(SearchTest, TrialsOfTheFirstEditionAreResumedAndANewSearchTakesThePresentOne) {
    const Scratch scratch;
    const SearchPlan plan{.tuned_on = {open("sample")}};
    const auto varies_track = [](const Search& search) {
        return std::ranges::any_of(search.plan().space, [](const Dimension& one) {
            return one.parameter->name == "consensus.track";
        });
    };
    const Search fresh = search_to_resume(plan, scratch / "trials");
    EXPECT_TRUE(varies_track(fresh));
    EXPECT_THAT(fresh.warnings(), testing::IsEmpty());

    const Search earlier({.tuned_on = plan.tuned_on, .edition = 1, .is_resumed_raw = true});
    TrialStore(scratch / "trials", earlier)
        .keep({.number = 3, .changes = earlier.changes_of(3), .score = 0.25});
    const Search resumed = search_to_resume(plan, scratch / "trials");
    EXPECT_FALSE(varies_track(resumed));
    EXPECT_THAT(resumed.key(), testing::Not(mentions("accumulated")));
    EXPECT_THAT(resumed.warnings(),
                ElementsAre(mentions("earlier version"), mentions("raw distance")));
    EXPECT_EQ(TrialStore(scratch / "trials", resumed).find(3).value_or(Trial()).score, 0.25);
}

TEST(SystemSettings, AreWrittenUnderTheSystemsNamesWithAWarningForWhatItLacks) {
    UserConfig user_config;
    EXPECT_THAT(error_of<UsageError>([&] {
                    settings_for(kSlamSystems[0], {{user_config, {}}});
                }),
                mentions("Consensus", "no counterpart"));
    user_config.choose_method("scan-context");
    user_config.choose_preset("sc-lio-sam");
    for (const char* assignment :
         {"protocol.name=sc-lio-sam", "refine.enabled=true", "scan-context.rings=24",
          "scan-context.range_m=40", "scan-context.threshold=0.25"})
        user_config.assign(assignment);
    const SystemSettings lio_sam = settings_for(kSlamSystems[0], {{user_config, {}}});
    EXPECT_THAT(lio_sam.text,
                mentions("SC_DIST_THRES = 0.2500001;", "PC_NUM_RING = 24;", "PC_MAX_RADIUS = 40;",
                         "LIDAR_HEIGHT = 2;", "NUM_EXCLUDE_RECENT = 30;", "AngleThreshold: 0.2000",
                         "kSCFilterSize = 0.5;"));
    EXPECT_THAT(lio_sam.warnings, ElementsAre(mentions("only a raw threshold")));
    user_config.assign("sensor.levelling=ground");
    const SystemSettings a_loam = settings_for(kSlamSystems[1], {{user_config, {}}});
    EXPECT_THAT(a_loam.text, mentions(R"(name="sc_max_radius" type="double" value="40")",
                                      "sc_dist_thres", "loopFitnessScoreThreshold = 0.3;"));
    EXPECT_THAT(a_loam.warnings,
                ElementsAre(mentions("only a raw threshold"),
                            mentions("sensor.levelling=ground", "no counterpart in SC-A-LOAM"),
                            mentions("--preset sc-a-loam")));
}

}  // namespace
}  // namespace loopscope::test
