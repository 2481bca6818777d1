#include "core/methods/scan_context/context.h"

#include <cmath>

#include "core/imaging/shift_scores.h"

namespace loopscope::scan_context {

/// With the default sensor height this lifts points by 2 m, as the authors' program does.
constexpr double kBelowGroundM = 0.2;

Context::Context(const Image& heights_m) : column_means(heights_m.colwise().mean()) {
    const Image lengths = heights_m.square().colwise().sum().sqrt();
    filled = (lengths > 0).cast<float>();
    unit_columns = heights_m.rowwise() / lengths.max(1e-20F).row(0);
}

double lift_m(double sensor_height_m) {
    return sensor_height_m + kBelowGroundM;
}

Image lifted(const Image& highest_z, double sensor_height_m) {
    return (highest_z == kEmptyCell)
        .select(0.0F, highest_z + static_cast<float>(lift_m(sensor_height_m)));
}

std::vector<float> retrieval_key(const Image& heights_m) {
    const Eigen::ArrayXf means = heights_m.rowwise().mean();
    return {means.begin(), means.end()};
}

ShiftSearch search_shifts(const Context& query, const Context& match, double ratio) {
    ShiftSearch search{dot_over_shifts(query.unit_columns, match.unit_columns),
                       dot_over_shifts(query.filled, match.filled)};
    std::vector<float>& distances = search.distances;
    const auto shifts = static_cast<int>(distances.size());
    for (int shift = 0; shift < shifts; ++shift)
        distances[shift] =
            std::max(0.0F, 1 - distances[shift] / std::max(search.shared[shift], 1.0F));
    if (ratio >= 1) {
        search.best = static_cast<int>(std::ranges::min_element(distances) - distances.begin());
        return search;
    }
    // The greatest dot product is the least Euclidean distance.
    const std::vector<float> coarse = dot_over_shifts(query.column_means, match.column_means);
    const auto centre = static_cast<int>(std::ranges::max_element(coarse) - coarse.begin());
    const auto reach = static_cast<int>(std::lround(0.5 * ratio * shifts));
    search.best = centre;
    for (int step = -reach; step <= reach; ++step) {
        const int shift = (centre + step + shifts) % shifts;
        if (distances[shift] < distances[search.best]) search.best = shift;
    }
    return search;
}

TraceImage difference_image(const Context& query, const Context& match, int shift) {
    const Image in_both = shift_columns(query.filled, shift) * match.filled;
    const Image apart = shift_columns(query.unit_columns, shift) - match.unit_columns;
    return {.name = "Difference",
            .help =
                "The query at the best shift less the match, with each column scaled to length 1. "
                "Columns that either leaves empty do not count.",
            .pixels = apart.rowwise() * in_both.row(0),
            .value = {"scaled height", ""},
            .palette = Palette::difference};
}

}  // namespace loopscope::scan_context
