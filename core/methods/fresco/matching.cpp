#include "core/methods/fresco/matching.h"

#include <algorithm>
#include <cmath>

#include "core/imaging/shift_scores.h"
#include "core/methods/fresco/parameters.h"

namespace loopscope::fresco {
namespace {

/// Equation 9, in double because the result is a small difference from 1.
double row_cosine_distance(const Image& a, const Image& b) {
    double cosines = 0;
    for (Eigen::Index ring = 0; ring < a.rows(); ++ring) {
        const auto row_a = a.row(ring).cast<double>().matrix();
        const auto row_b = b.row(ring).cast<double>().matrix();
        const double norms = std::sqrt(row_a.squaredNorm() * row_b.squaredNorm());
        if (norms > 0) cosines += row_a.dot(row_b) / norms;
    }
    return std::max(0.0, 1 - cosines / static_cast<double>(a.rows()));
}

}  // namespace

Comparison compare_by_l1(const Signature& query, const Signature& match) {
    const std::vector<float> l1 = l1_over_shifts(query.polar, match.polar);
    const auto least = std::ranges::min_element(l1);
    const double mean = *least / static_cast<float>(query.polar.size());
    return {mean, mean,
            180.0 * static_cast<double>(least - l1.begin()) / static_cast<double>(l1.size())};
}

Comparison compare(const Signature& query, const Signature& match, const ParameterValues& settings,
                   Trace* trace) {
    // A mean and not a sum, so that a threshold keeps its meaning when the descriptor is resized.
    std::vector<float> l1 = l1_over_shifts(query.polar, match.polar);
    for (float& sum : l1) sum /= static_cast<float>(query.polar.size());
    const auto shift = std::ranges::min_element(l1) - l1.begin();
    const Image turned = shift_columns(query.polar, shift);
    const double cosine = settings[kCosineWeight] * row_cosine_distance(turned, match.polar);

    if (trace != nullptr) {
        TraceImage difference = with_polar_axes(turned - match.polar, settings);
        difference.name = "Difference";
        difference.help = "The query's descriptor at the best shift, less the match's.";
        difference.palette = Palette::difference;
        trace->images.push_back(std::move(difference));
        trace->curves.push_back(yaw_curve(l1, 180, shift));
        trace->values.push_back({{"Mean L1 difference", ""}, l1[shift]});
        trace->values.push_back({{"Row cosine, weighted", ""}, cosine});
    }
    return {.distance = std::max<double>(l1[shift], cosine),
            .rank_by = l1[shift],
            .yaw_deg = 180.0 * static_cast<double>(shift) / static_cast<double>(l1.size())};
}

}  // namespace loopscope::fresco
