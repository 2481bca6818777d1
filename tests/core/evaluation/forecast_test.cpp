#include "core/evaluation/forecast.h"

#include "core/base/random.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

constexpr double kStepM = 2;

/// Wrong matches whose chance of a score under t is t^power, times (L / 1 km)^growth for a map of
/// the length L.
std::vector<Loop> wrong_road(int queries, double power, double growth, int seed) {
    Random random(seed);
    std::vector<Loop> loops;
    for (int query = 1; query <= queries; ++query) {
        Loop loop{.query = query, .match = 0, .step_m = kStepM, .map_m = kStepM * query};
        loop.distance = loop.relative.value =
            std::pow(random.uniform() / std::pow(loop.map_m / 1000, growth), 1 / power);
        loops.push_back(loop);
    }
    return loops;
}

double true_per_km(double threshold, double power, double growth, double map_km) {
    return 1000 / kStepM * std::pow(threshold, power) * std::pow(map_km, growth);
}

TEST(Forecast, FindsAKnownRateFarBelowAnyThatWasSeen) {
    const WrongMatches wrong =
        WrongMatches::fit(wrong_road(40'000, 12, 0, 1), Score::relative).value();
    ASSERT_EQ(wrong.seen_per_km(0.35), 0);
    EXPECT_NEAR(std::log(wrong.forecast(0.35, 50).expected / true_per_km(0.35, 12, 0, 50)), 0, 0.5);
    EXPECT_NEAR(wrong.forecast(wrong.threshold_for(0.001, 5), 5).expected, 0.001, 1e-9);
}

TEST(Forecast, LearnsHowTheRateGrowsWithTheMap) {
    for (const Score score : {Score::raw, Score::relative}) {
        for (const double growth : {0.0, 1.0}) {
            const WrongMatches wrong =
                WrongMatches::fit(wrong_road(20'000, 12, growth, 2), score).value();
            const double tenfold =
                wrong.forecast(0.4, 100).expected / wrong.forecast(0.4, 10).expected;
            EXPECT_NEAR(std::log10(tenfold), growth, 0.35);
        }
    }
}

TEST(Forecast, ItsIntervalHoldsTheTrueRateOfShortDrives) {
    int held = 0;
    for (int seed = 0; seed < 100; ++seed) {
        const Forecast forecast =
            WrongMatches::fit(wrong_road(400, 10, 0.5, seed), Score::relative)->forecast(0.45, 3);
        const double truth = true_per_km(0.45, 10, 0.5, 3);
        held += forecast.low <= truth && truth <= forecast.high ? 1 : 0;
    }
    EXPECT_GE(held, 95);
}

TEST(Forecast, NeverExpectsFewerThanWereSeenAndTakesNegativeDistances) {
    std::vector<Loop> loops = wrong_road(1000, 12, 0, 3);
    for (Loop& loop : loops) loop.distance -= 5;
    for (int twin = 0; twin < 3; ++twin) loops[500 + twin].distance = -9;
    const WrongMatches wrong = WrongMatches::fit(loops, Score::raw).value();
    EXPECT_GE(wrong.expected_count(-9), 3);
    EXPECT_LT(wrong.threshold_for(0.1, 0), -5);
}

TEST(Forecast, SaysWhenItCannotTell) {
    std::vector<Loop> loops = wrong_road(1000, 12, 0, 4);
    for (Loop& loop : loops) loop.is_true = loop.query > 30;
    EXPECT_THAT(describe_forecast(loops, 0.5, 0), mentions("No forecast", "add a drive"));
    loops = wrong_road(1000, 12, 0, 4);
    for (Loop& loop : loops) loop.distance = 1;
    EXPECT_FALSE(WrongMatches::fit(loops, Score::raw));
}

}  // namespace
}  // namespace loopscope::test
