#pragma once

#include <span>

#include "core/methods/trace.h"

namespace loopscope {

/// A square grid centred on the sensor, with rows along x and columns along y.
struct TopView {
    int size = 0;
    float range_m = 0;  // from the centre to each edge

    float cell_m() const { return 2 * range_m / static_cast<float>(size); }

    /// The coordinate of the middle of a row or a column.
    float centre_of(int index) const {
        return (static_cast<float>(index) + 0.5F) * cell_m() - range_m;
    }

    /// An image that starts at zero, in which `update(cell, point)` is called for each point
    /// inside.
    template <typename Update>
    Image rasterise(std::span<const Point> points, const Update& update) const {
        const auto side = static_cast<float>(size);
        const float cells_a_metre = side / (2 * range_m);
        Image image = Image::Zero(size, size);
        for (const Point& point : points) {
            const float row = (point.x + range_m) * cells_a_metre;
            const float column = (point.y + range_m) * cells_a_metre;
            if (row < 0 || column < 0 || row >= side || column >= side) continue;
            update(image(static_cast<int>(row), static_cast<int>(column)), point);
        }
        return image;
    }

    /// Gives an image on this grid its axes.
    TraceImage with_axes(TraceImage image) const {
        image.rows = {{"x", "m"}, -range_m, range_m};
        image.columns = {{"y", "m"}, -range_m, range_m};
        image.footprint = Footprint::cartesian;
        image.from_above = true;
        return image;
    }
};

}  // namespace loopscope
