#include "core/config/training_parameters.h"
#include "core/methods/disco/spectrum.h"
#include "core/training/batch.h"
#include "core/training/validation.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace training;

class TrainingData : public testing::Test {
protected:
    Scratch scratch;
    Job job;
    Project project{
        .drive = {write_block_drive(scratch / "lap")},
        .user_config = user_config_of("disco", "auto", {"train.shift_m=0", "train.positive_m=0"})};
    ParameterValues settings = settings_of(project.user_config);
    Examples examples = gather_examples(project, job);
};

TEST_F(TrainingData, NoHeldOutPlaceIsNearATrainedOneEvenOnTheSecondLap) {
    for (int seed = 0; seed < 12; ++seed) {
        split_by_place(examples, ParameterValues().set(kSeed, seed));
        EXPECT_GE(examples.validation.size(), 0.15 * static_cast<double>(examples.all.size()));
        for (const int held : examples.validation) {
            for (const int trained : examples.training)
                ASSERT_GT(examples.all[held].distance_m(examples.all[trained]), 12);
        }
    }
}

TEST_F(TrainingData, YawLabelsHoldUnderEveryDisguiseAndHardNegativesAreOtherPlaces) {
    const Image hard_negatives =
        validate_network(examples, disco::Network(disco::random_weights({"occupancy", 2, true}, 1)),
                         settings, 0, job)
            .hard_negatives;
    for (const auto& row : hard_negatives.rowwise()) {
        for (const float other : row.tail(row.size() - 1)) {
            ASSERT_THAT(examples.training, testing::Contains(static_cast<int>(other)));
            ASSERT_GT(examples.all[static_cast<int>(row[0])].distance_m(
                          examples.all[static_cast<int>(other)]),
                      12);
        }
    }
    int right = 0;
    int all = 0;
    for (int step = 0; step < 10; ++step) {
        const Batch batch = make_batch(examples, hard_negatives, settings, step, job);
        const auto places = std::ssize(batch.yaws_deg);
        const auto spectrum = [&](std::ptrdiff_t i) {
            return half_spectrum(disco::as_polar_image(batch.inputs[i].rowwise().sum()));
        };
        for (int i = 0; i < places; ++i, ++all) {
            ASSERT_EQ(batch.is_negative(i, places + i), 0);
            right += std::abs(wrap_degrees(disco::expected_yaw_deg(disco::yaw_distribution(
                                               spectrum(i), spectrum(places + i), 200)) -
                                           batch.yaws_deg[i])) < 3;
        }
    }
    EXPECT_GT(right, 0.9 * all);
}

TEST(TrainingTowns, AreDrivenTwice) {
    Job job;
    const Examples examples =
        gather_examples({.user_config = user_config_of("disco", "auto", {"train.towns=1"})}, job);
    EXPECT_EQ(examples.origin, "1 simulated town");
    int revisited = 0;
    const std::size_t half = examples.all.size() / 2;
    for (const Example& first : std::span(examples.all).first(half - 10))
        revisited += std::ranges::any_of(
            std::span(examples.all).subspan(half - 10),
            [&](const Example& second) { return first.distance_m(second) < 6; });
    EXPECT_GT(revisited, 0.95 * static_cast<double>(half - 10));
}

}  // namespace
}  // namespace loopscope::test
