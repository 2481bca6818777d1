#include "core/check/scan_views.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

constexpr int kCells = 220;

Axis axis_of(const Cloud& cloud, float Point::*member, const char* name, double tail) {
    std::vector<float> values(cloud.size());
    std::ranges::transform(cloud, values.begin(), member);
    // With the sensor in view.
    const double low = std::min(quantile(values, tail), 0.0F);
    const double high = std::max(quantile(values, 1 - tail), 0.0F);
    const double margin = 0.08 * (high - low) + 1e-3;
    return {{name, "m"}, low - margin, high + margin};
}

/// Returns null outside the image.
float* cell_at(TraceImage& image, double row, double column) {
    const double across = (column - image.columns.from) / (image.columns.to - image.columns.from);
    const double along = (row - image.rows.from) / (image.rows.to - image.rows.from);
    if (!(across >= 0 && across < 1 && along >= 0 && along < 1)) return nullptr;
    return &image.pixels(static_cast<int>(along * static_cast<double>(image.pixels.rows())),
                         static_cast<int>(across * static_cast<double>(image.pixels.cols())));
}

}  // namespace

TraceImage view_from_above(const Cloud& cloud) {
    const Axis x = axis_of(cloud, &Point::x, "x", 0.02);
    const Axis y = axis_of(cloud, &Point::y, "y", 0.02);
    const Axis z = axis_of(cloud, &Point::z, "z", 0.01);
    const double half_m = std::max(x.to - x.from, y.to - y.from) / 2;
    const auto square = [&](const Axis& axis) {
        return Axis{axis.quantity, (axis.from + axis.to) / 2 - half_m,
                    (axis.from + axis.to) / 2 + half_m};
    };
    TraceImage image{
        .name = "From above",
        .help = "The highest point in each cell. Forward is up, and the sensor is at zero.",
        .pixels = Image::Constant(kCells, kCells, -1),
        .rows = square(x),
        .columns = square(y),
        .value = {"above the bottom", "m"},
        .palette = Palette::height,
        .from_above = true,
        .has_voids = true};
    for (const Point& point : cloud) {
        if (float* cell = cell_at(image, point.x, point.y))
            *cell = std::max(
                *cell, static_cast<float>(std::clamp<double>(point.z, z.from, z.to) - z.from));
    }
    return image;
}

TraceImage view_from_side(const Cloud& cloud) {
    TraceImage image{.name = "From the side",
                     .help = "The ground should be a level line below zero.",
                     .pixels = Image::Zero(kCells / 2, kCells),
                     .rows = axis_of(cloud, &Point::z, "z", 0.003),
                     .columns = axis_of(cloud, &Point::x, "x", 0.02),
                     .value = {"ln(1 + points)", ""}};
    for (const Point& point : cloud) {
        if (float* cell = cell_at(image, point.z, point.x)) *cell += 1;
    }
    image.pixels = image.pixels.log1p();
    return image;
}

}  // namespace loopscope
