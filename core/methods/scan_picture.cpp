#include "core/methods/scan_picture.h"

#include <cmath>

#include "core/methods/top_view.h"

namespace loopscope {

constexpr int kPictureCells = 112;

TraceImage picture_from_above(std::span<const Point> points, float range_m, float sensor_height_m) {
    const TopView view{kPictureCells, range_m};
    const Image lifted = view.rasterise(points, [&](float& cell, const Point& point) {
        cell = std::max(cell, 1 + std::max(0.0F, point.z + sensor_height_m));
    });
    return view.with_axes({.name = "Points",
                           .help = "The points that the method is given, from above.",
                           .pixels = lifted - 1,
                           .value = {"height", "m"},
                           .palette = Palette::height,
                           .has_voids = true});
}

TraceImage picture_of_sources(std::span<const Point> points, float sphere_m, float margin) {
    constexpr int kSegments = 72;
    const TopView view{kPictureCells, margin * sphere_m};
    const Image newest = view.rasterise(points, [](float& cell, const Point& point) {
        if (cell == 0 || point.intensity + 1 < cell) cell = point.intensity + 1;
    });
    TraceStroke circle;
    for (int i = 0; i <= kSegments; ++i) {
        const double angle = 2 * kPi * i / kSegments;
        circle.points.emplace_back(sphere_m * std::cos(angle), sphere_m * std::sin(angle));
    }
    return view.with_axes({.name = "Gathered",
                           .help = "The local point list from above, coloured by the keyframe that "
                                   "saw each point. Those inside the sphere are the scan. Play the "
                                   "drive to see points enter ahead and leave behind.",
                           .pixels = newest - 1,
                           .value = {"keyframes back", ""},
                           .palette = Palette::height,
                           .has_voids = true,
                           .strokes = {circle}});
}

}  // namespace loopscope
