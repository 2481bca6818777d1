#pragma once

#include <algorithm>
#include <span>

#include "core/geometry/polar_points.h"
#include "core/methods/trace.h"

namespace loopscope {

/// A grid about the origin, with a row for each ring and a column for each sector.
struct PolarView {
    int rings = 0;
    int sectors = 0;
    float range_m = 0;

    /// An image that starts at `initial`, in which `update(cell, point)` is called for each point
    /// inside.
    template <typename Update>
    Image rasterise(std::span<const Point> points, float initial, const Update& update) const {
        constexpr std::size_t kBatch =
            2048;  // keeps the polar coordinates in the processor's cache
        const float rings_a_metre = static_cast<float>(rings) / range_m;
        Image image = Image::Constant(rings + 1, sectors, initial);  // the last ring is "beyond"
        for (std::size_t start = 0; start < points.size(); start += kBatch) {
            const auto batch = points.subspan(start, std::min(kBatch, points.size() - start));
            const PolarPoints polar = to_polar(batch);
            for (std::size_t i = 0; i < batch.size(); ++i) {
                const int ring =
                    std::min(static_cast<int>(polar.range_m[i] * rings_a_metre), rings);
                update(image(ring, static_cast<int>(polar.turn[i] * static_cast<float>(sectors))),
                       batch[i]);
            }
        }
        return image.topRows(rings);
    }

    /// Gives an image on this grid its axes.
    TraceImage with_axes(TraceImage image) const {
        image.rows = {{"range", "m"}, 0, range_m};
        image.columns = {{"azimuth", "°"}, 0, 360};
        image.footprint = Footprint::polar;
        return image;
    }
};

}  // namespace loopscope
