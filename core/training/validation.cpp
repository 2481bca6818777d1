#include "core/training/validation.h"

#include <algorithm>
#include <numeric>

#include "core/base/statistics.h"
#include "core/config/training_parameters.h"
#include "core/imaging/dot_products.h"
#include "core/methods/disco/parameters.h"
#include "core/methods/disco/spectrum.h"
#include "core/training/augmentation.h"

namespace loopscope::training {
namespace {

constexpr std::size_t kMostSampled = 700;
constexpr std::size_t kMostHeldOut = 400;
constexpr int kLookAlikes = 12;

struct Seen {
    int example = 0;
    ComplexImage spectrum;
    double yaw_deg = 0;
};

/// Held-out scans in the order of the drive, which alternate between map and queries; and then the
/// sample.
std::vector<Seen> choose(const Examples& examples, std::size_t held_out, Random& random) {
    std::vector<Seen> chosen;
    for (std::size_t i = 0; i < held_out; ++i) chosen.push_back({examples.validation[i]});
    std::vector<int> rest = examples.training;
    for (std::size_t i = 0; i < std::min(rest.size(), kMostSampled); ++i) {
        std::swap(rest[i], rest[i + random.below(rest.size() - i)]);
        chosen.push_back({rest[i]});
    }
    return chosen;
}

/// Squared distances between all rows.
Image distances_of(const Image& signatures) {
    const Eigen::ArrayXf squares = signatures.square().rowwise().sum();
    return ((-2 * PackedVectors(signatures).dots(signatures)).colwise() + squares).rowwise() +
           squares.transpose();
}

Image find_look_alikes(const Examples& examples, std::span<const Seen> sample,
                       const Image& distances, double negative_m) {
    Image table = Image::Constant(std::ssize(sample), 1 + kLookAlikes, -1);
    std::vector<int> order(sample.size());
    for (int row = 0; row < table.rows(); ++row) {
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](int other) { return distances(row, other); });
        table(row, 0) = static_cast<float>(sample[row].example);
        int found = 0;
        for (const int other : order) {
            if (found < kLookAlikes && examples.all[sample[row].example].distance_m(
                                           examples.all[sample[other].example]) > negative_m)
                table(row, ++found) = static_cast<float>(sample[other].example);
        }
    }
    return table;
}

}  // namespace

Validation validate_network(const Examples& examples, const disco::Network& network,
                            const ParameterValues& settings, int step, const Job& job) {
    constexpr std::size_t kQueryEvery = 3;
    const std::size_t held_out = std::min(examples.validation.size(), kMostHeldOut);
    Random random(settings[kSeed], 2 * step + 11);
    std::vector<Seen> seen = choose(examples, held_out, random);
    const auto is_query = [&](std::size_t i) { return i < held_out && i % kQueryEvery != 0; };

    const Image band =
        disco::kept_band(settings[disco::kSignature], disco::input_grid(settings).sectors);
    Image signatures(seen.size(), static_cast<Eigen::Index>(band.sum()));
    job.for_each(seen.size(), [&](std::size_t i) {
        Random view_random(i);  // the same at every step, so that recalls can be compared
        const View view = random_view(examples.all[seen[i].example],
                                      is_query(i) ? settings[kPositive] : 0, {}, view_random);
        seen[i].spectrum = half_spectrum(network.features(view.input));
        seen[i].yaw_deg = view.T_world_view.yaw_deg;
        std::ranges::copy(disco::signature_of(disco::centred_magnitudes(seen[i].spectrum), band,
                                              settings[disco::kNormalise]),
                          &signatures(static_cast<Eigen::Index>(i), 0));
    });
    Image distances = distances_of(signatures);

    const auto sampled = static_cast<Eigen::Index>(seen.size() - held_out);
    Validation result{.hard_negatives = find_look_alikes(
                          examples, std::span(seen).last(sampled),
                          distances.bottomRightCorner(sampled, sampled), settings[kNegative])};
    std::vector<int> queries;
    for (int i = 0; i < std::ssize(seen); ++i) {
        if (is_query(i)) queries.push_back(i);
    }
    distances(Eigen::all, queries) = HUGE_VALF;
    std::vector<double> errors_deg;
    for (const int query : queries) {
        int best = 0;
        distances.row(query).minCoeff(&best);
        if (examples.all[seen[query].example].distance_m(examples.all[seen[best].example]) >
            settings[kNegative])
            continue;
        const double yaw_deg = disco::expected_yaw_deg(
            disco::yaw_distribution(seen[query].spectrum, seen[best].spectrum, network.yaw_gain()));
        errors_deg.push_back(
            std::abs(wrap_degrees(yaw_deg - seen[query].yaw_deg + seen[best].yaw_deg)));
    }
    result.recall_at_1 =
        static_cast<double>(errors_deg.size()) / static_cast<double>(queries.size());
    result.median_yaw_error_deg = median(errors_deg);
    return result;
}

}  // namespace loopscope::training
