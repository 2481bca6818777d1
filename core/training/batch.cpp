#include "core/training/batch.h"

#include <cmath>

#include "core/config/training_parameters.h"
#include "core/training/augmentation.h"

namespace loopscope::training {
namespace {

std::vector<int> pick_places(const Examples& examples, const Image& hard_negatives,
                             const ParameterValues& settings, Random& random) {
    const int count = settings[kPlaces];
    const int easy = std::max(1, static_cast<int>(std::lround(count * (1 - settings[kHardShare]))));
    std::vector<int> places;
    std::vector<Eigen::Index> rows;
    for (int i = 0; i < count; ++i) {
        if (i < easy)
            rows.push_back(static_cast<Eigen::Index>(random.below(hard_negatives.rows())));
        const auto column =
            static_cast<Eigen::Index>(i < easy ? 0 : 1 + random.below(hard_negatives.cols() - 1));
        const auto place = static_cast<int>(hard_negatives(rows[i % easy], column));
        places.push_back(place >= 0 ? place
                                    : examples.training[random.below(examples.training.size())]);
    }
    return places;
}

/// Another scan of the place, or if there is none the same one.
int pick_positive(const Examples& examples, int place, double within_m, Random& random) {
    std::vector<int> near;
    for (const int other : examples.training) {
        if (other != place && examples.all[place].distance_m(examples.all[other]) <= within_m)
            near.push_back(other);
    }
    return near.empty() ? place : near[random.below(near.size())];
}

}  // namespace

Batch make_batch(const Examples& examples, const Image& hard_negatives,
                 const ParameterValues& settings, int step, const Job& job) {
    Random random(settings[kSeed], 2 * step + 10);
    std::vector<int> chosen = pick_places(examples, hard_negatives, settings, random);
    const std::size_t places = chosen.size();
    for (std::size_t i = 0; i < places; ++i)
        chosen.push_back(pick_positive(examples, chosen[i], settings[kPositive], random));

    const Augmentation augmentation =
        settings[kAugment] ? Augmentation::draw(random) : Augmentation{};
    const std::uint64_t seed = random.below(SIZE_MAX);
    std::vector<View> views(chosen.size());
    job.for_each(views.size(), [&](std::size_t i) {
        Random own(seed, i);
        views[i] = random_view(examples.all[chosen[i]], settings[kShift], augmentation, own);
    });

    const double negative_m = settings[kNegative];
    Batch batch{.is_negative = Image::NullaryExpr(
                    std::ssize(chosen), std::ssize(chosen), [&](Eigen::Index a, Eigen::Index b) {
                        return examples.all[chosen[a]].distance_m(examples.all[chosen[b]]) >
                                       negative_m
                                   ? 1.0F
                                   : 0.0F;
                    })};
    for (std::size_t i = 0; i < places; ++i)
        batch.yaws_deg.push_back(
            wrap_degrees(views[i].T_world_view.yaw_deg - views[places + i].T_world_view.yaw_deg));
    for (View& view : views) batch.inputs.push_back(std::move(view.input));
    return batch;
}

}  // namespace loopscope::training
