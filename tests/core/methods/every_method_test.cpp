#include <gmock/gmock.h>

#include "core/base/error.h"
#include "core/config/method_registry.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

/// What every method in the registry owes the rest of the program.
class EveryMethod : public testing::TestWithParam<std::size_t> {
protected:
    const MethodInfo& info = all_methods()[GetParam()];
    const Cloud map = random_structure(1);
    const Cloud query = seen_from({0.7, -0.4, 219}, map);
};

TEST_P(EveryMethod, DeclaresItsParametersFully) {
    for (const ParameterSpec* parameter : info.parameters) {
        EXPECT_THAT(parameter->name, testing::StartsWith(info.name + "."));
        EXPECT_THAT(parameter->help, testing::EndsWith("."));
        EXPECT_FALSE(parameter->label.empty());
        EXPECT_GE(parameter->stage, Stage::describe);
    }
    EXPECT_THAT(info.parameters, testing::Contains(info.threshold));
}

TEST_P(EveryMethod, ScoresAndShortlistsTheSameFromItsStoredForm) {
    const MethodHarness harness(info.name, "auto", map, {"ground.removal=none"});
    const Method& method = harness.method();
    const auto outcome = [&](const DescriptorPointer& from, const DescriptorPointer& to) {
        const auto index = method.make_index();
        if (index) index->add(to);
        const Comparison comparison = method.compare(*from, *to, nullptr);
        return std::tuple(comparison.distance, comparison.yaw_deg, comparison.parts, from->bytes(),
                          index ? index->shortlist(*from, 1, 1).at(0).distance : 0);
    };
    const DescriptorPointer from = harness.describe(painted(query));
    const DescriptorPointer to = harness.describe(painted(map));
    EXPECT_EQ(outcome(method.deserialise(method.serialise(*from)),
                      method.deserialise(method.serialise(*to))),
              outcome(from, to));
}

TEST_P(EveryMethod, ShowsWhatItScores) {
    const MethodHarness harness(info.name, "auto", map, {"ground.removal=none"});
    const PairInspection pair = harness.inspect(query, map);
    EXPECT_EQ(pair.comparison.distance, harness.distance(query, map));
    ASSERT_FALSE(pair.query.trace.images.empty());
    EXPECT_EQ(pair.query.trace.images.size(), pair.match.trace.images.size());
    for (const TraceCurve& curve : pair.trace.curves) {
        if (curve.yaw_period_deg == 0) continue;
        EXPECT_LE(std::abs(std::remainder(curve.x.at(curve.chosen.value_or(0)) - 219,
                                          curve.yaw_period_deg)),
                  6);
    }
}

TEST_P(EveryMethod, StaysFiniteWithNothingToDescribe) {
    const MethodHarness harness(info.name, "paper", map);
    const Cloud nothing = {{900, 0, 0}};
    for (const Cloud& other : {nothing, map}) {
        const PairInspection pair = harness.inspect(nothing, other);
        EXPECT_TRUE(std::isfinite(pair.comparison.distance));
        EXPECT_GT(pair.comparison.distance, info.threshold->min)
            << "two empty scans are not a perfect match";
        for (const TraceImage& image : pair.query.trace.images)
            EXPECT_TRUE(image.pixels.allFinite());
    }
}

TEST_P(EveryMethod, WorksAtBothEndsOfEveryRange) {
    for (const ParameterSpec* parameter : info.parameters) {
        if (parameter->min == parameter->max) continue;
        for (const double end : {parameter->min, parameter->max}) {
            const std::string assignment = parameter->name + "=" + to_text(end);
            PairInspection pair;
            try {
                pair = MethodHarness(info.name, "auto", map, {"ground.removal=none", assignment})
                           .inspect(query, map);
            } catch (const InputError& error) {
                // A detector's threshold can be so strict that no vocabulary can be learnt.
                EXPECT_THAT(error.what(), testing::HasSubstr("no scan has a keypoint"))
                    << assignment;
                continue;
            }
            EXPECT_TRUE(std::isfinite(pair.comparison.distance)) << assignment;
            EXPECT_TRUE(!pair.estimate || pair.estimate->T_match_query.matrix().allFinite())
                << assignment;
        }
    }
}

std::vector<std::size_t> methods_that_read_scans() {
    std::vector<std::size_t> indices;
    for (std::size_t i = 0; i < all_methods().size(); ++i) {
        if (all_methods()[i].read_results == nullptr) indices.push_back(i);
    }
    return indices;
}

INSTANTIATE_TEST_SUITE_P(Registry, EveryMethod, testing::ValuesIn(methods_that_read_scans()),
                         [](const auto& test) {
                             std::string name = all_methods()[test.param].name;
                             std::ranges::replace(name, '-', '_');
                             return name;
                         });

TEST(ColourRange, LeavesOutABrightOutlierUnlessItIsThePeak) {
    TraceImage image{.pixels = Eigen::ArrayXf::LinSpaced(400, 0, 2)};
    image.pixels(7) = 1000;
    EXPECT_NEAR(colour_range({&image}).second, 2, 0.05);
    image.shows_peak = true;
    EXPECT_EQ(colour_range({&image}).second, 1000);
}

}  // namespace
}  // namespace loopscope::test
