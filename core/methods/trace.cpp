#include "core/methods/trace.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/statistics.h"

namespace loopscope {

namespace {

/// The range of the cells above `low`, less the brightest few. Where nearly every cell is filled,
/// as in a spectrum, the darkest few are left out too.
std::pair<float, float> without_outliers(const std::vector<const TraceImage*>& images, float low) {
    constexpr double kClippedShare = 0.01;
    constexpr double kClippedShareIfSparse = 0.1;  // Thin walls fade when an image is scaled down.
    constexpr double kSparseShare = 0.15;
    std::vector<float> filled;
    double cells = 0;
    for (const TraceImage* image : images) {
        cells += static_cast<double>(image->pixels.size());
        std::copy_if(image->pixels.data(), image->pixels.data() + image->pixels.size(),
                     std::back_inserter(filled),
                     [&](float value) { return value > low && std::isfinite(value); });
    }
    if (filled.empty()) return {low, low + 1};
    const double filled_share = static_cast<double>(filled.size()) / cells;
    const float top =
        quantile(filled, 1 - (filled_share < kSparseShare ? kClippedShareIfSparse : kClippedShare));
    const float bottom =
        low != 0 && filled_share > 1 - kClippedShare ? quantile(filled, kClippedShare) : low;
    return {bottom < top ? bottom : low, top};
}

}  // namespace

std::pair<float, float> colour_range(const std::vector<const TraceImage*>& images) {
    if (images.front()->palette == Palette::cyclic) return {0.0F, 180.0F};
    float low = std::numeric_limits<float>::max();
    float high = std::numeric_limits<float>::lowest();
    for (const TraceImage* image : images) {
        low = std::min(low, image->has_voids ? 0 : image->pixels.minCoeff());
        high = std::max(high, image->pixels.maxCoeff());
    }
    if (images.front()->palette == Palette::difference) {
        const float reach = std::max(-low, high);
        return reach > 0 ? std::pair(-reach, reach) : std::pair(-1.0F, 1.0F);
    }
    if (high <= low) return {low, low + 1};
    return images.front()->shows_peak ? std::pair(low, high) : without_outliers(images, low);
}

std::vector<Rgb> colourise(const TraceImage& image, std::pair<float, float> range) {
    const auto [low, high] = range;
    const Image upright = image.pixels.colwise().reverse();
    const Image drawn = image.from_above ? Image(upright.rowwise().reverse()) : upright;
    std::vector<Rgb> colours(drawn.size());
    // In an image of heights, a cell at 0 holds nothing.
    const bool is_sparse = image.palette == Palette::height;
    std::transform(drawn.data(), drawn.data() + drawn.size(), colours.begin(),
                   [&, low = low, high = high](float value) {
                       if (image.has_voids ? value < 0 : is_sparse && value == 0)
                           return kVoidColour;
                       if (!std::isfinite(value)) return kUnknownColour;
                       // The darkest colours would pass for voids.
                       const float share = (value - low) / (high - low);
                       return palette_colour(image.palette, image.has_voids || is_sparse
                                                                ? 0.3F + 0.7F * share
                                                                : share);
                   });
    return colours;
}

TraceCurve pair_curve(TraceCurve curve, const Image& query, const Image& match) {
    curve.y.assign(query.data(), query.data() + query.size());
    curve.match_y.assign(match.data(), match.data() + match.size());
    curve.x.resize(curve.y.size());
    std::iota(curve.x.begin(), curve.x.end(), 0);
    return curve;
}

TraceCurve yaw_curve(const std::vector<float>& distances, double period_deg, std::size_t chosen) {
    TraceCurve curve{
        .name = "Distance over yaw",
        .help = "The descriptor distance at each trial rotation; the lowest gives the yaw.",
        .x_quantity = {"yaw", "°"},
        .y_quantity = {"distance", ""},
        .yaw_period_deg = period_deg};
    const std::size_t count = distances.size();
    const std::size_t negative = count / 2;
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t shift = (i + count - negative) % count;
        if (shift == chosen) curve.chosen = i;
        const double steps = static_cast<double>(i) - static_cast<double>(negative);
        curve.x.push_back(steps * period_deg / static_cast<double>(count));
        curve.y.push_back(distances[shift]);
    }
    return curve;
}

}  // namespace loopscope
