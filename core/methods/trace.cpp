#include "core/methods/trace.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace loopscope {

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
    return {low, high > low ? high : low + 1};
}

std::vector<Rgb> colourise(const TraceImage& image, std::pair<float, float> range) {
    const auto [low, high] = range;
    const auto as_drawn = [&](const Image& cells) {
        const Image upright = cells.colwise().reverse();
        return image.from_above ? Image(upright.rowwise().reverse()) : upright;
    };
    const Image drawn = as_drawn(image.pixels);
    std::vector<Rgb> colours(drawn.size());
    if (image.query_share.size() > 0) {
        const Image brightness = (drawn - low) / (high - low);
        std::transform(brightness.data(), brightness.data() + drawn.size(),
                       as_drawn(image.query_share).data(), colours.begin(), pair_colour);
        return colours;
    }
    std::transform(drawn.data(), drawn.data() + drawn.size(), colours.begin(),
                   [&, low = low, high = high](float value) {
                       if (image.has_voids && value < 0) return kVoidColour;
                       if (!std::isfinite(value)) return kUnknownColour;
                       // The darkest colours would pass for voids.
                       const float share = (value - low) / (high - low);
                       return palette_colour(image.palette,
                                             image.has_voids ? 0.2F + 0.8F * share : share);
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
