#pragma once

#include <string>
#include <vector>

#include "core/methods/trace.h"

namespace loopscope {

/// A plot with axes, as SVG. Its lines and marks get their looks from the page's classes.
class Chart {
public:
    using Position = Eigen::Vector2d;

    Chart(std::string title, Axis x, Axis y, int width_px, int height_px);

    /// Widens one axis, so that a metre is as long on both.
    void make_to_scale();

    void line(const std::vector<Position>& places, std::string_view style);
    void area(const std::vector<Position>& outline, std::string_view style);

    /// The shape is that of the style: a cross for false, a triangle for missed, and else a dot.
    void mark(const Position& place, std::string_view style);

    /// Adds an entry to the legend.
    void name(std::string_view style, std::string_view text);

    /// An HTML figure, with the title and the legend in its caption.
    std::string svg() const;

    /// The SVG elements of the axes and the data alone.
    std::string drawing() const;

private:
    Position to_pixels(const Position& place) const;
    std::string points_of(const std::vector<Position>& places) const;

    std::string title_;
    Axis x_;
    Axis y_;
    Position size_px_;
    std::string body_;
    std::string legend_;
};

}  // namespace loopscope
