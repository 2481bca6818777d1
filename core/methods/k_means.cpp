#include "core/methods/k_means.h"

#include <algorithm>
#include <numeric>

#include "core/base/random.h"

namespace loopscope {

constexpr int kRounds = 6;
constexpr Eigen::Index kRowsAtOnce = 48;  // their products with all centres then stay in the cache

std::vector<int> nearest_centres(const Eigen::Ref<const Image>& samples,
                                 const PackedVectors& centres) {
    std::vector<int> nearest;
    for (Eigen::Index first = 0; first < samples.rows(); first += kRowsAtOnce) {
        const Image products =
            centres.dots(samples.middleRows(first, std::min(kRowsAtOnce, samples.rows() - first)));
        for (Eigen::Index row = 0; row < products.rows(); ++row)
            nearest.push_back(argmax_of_row(products, row));
    }
    return nearest;
}

Image k_means(const Image& samples, int count, Job& job) {
    Random random(1);
    std::vector<Eigen::Index> order(samples.rows());
    std::iota(order.begin(), order.end(), 0);
    Image centres(count, samples.cols());
    for (int i = 0; i < count; ++i) {
        std::swap(order[i], order[i + random.below(order.size() - i)]);
        centres.row(i) = samples.row(order[i]);
    }

    std::vector<int> nearest(samples.rows());
    for (std::size_t round = 0; round < kRounds; ++round) {
        job.report({"Clustering the words", round, kRounds});
        const PackedVectors packed(centres);
        job.for_each((samples.rows() + kRowsAtOnce - 1) / kRowsAtOnce, [&](std::size_t batch) {
            const Eigen::Index first = static_cast<Eigen::Index>(batch) * kRowsAtOnce;
            std::ranges::copy(
                nearest_centres(
                    samples.middleRows(first, std::min(kRowsAtOnce, samples.rows() - first)),
                    packed),
                nearest.begin() + first);
        });
        // Summed in order, so that the result does not depend on the threads. An unused centre
        // stays.
        Image sums = Image::Zero(count, samples.cols());
        for (Eigen::Index i = 0; i < samples.rows(); ++i) sums.row(nearest[i]) += samples.row(i);
        for (int i = 0; i < count; ++i) {
            if (const float length = sums.row(i).matrix().norm(); length > 0)
                centres.row(i) = sums.row(i) / length;
        }
    }
    return centres;
}

}  // namespace loopscope
