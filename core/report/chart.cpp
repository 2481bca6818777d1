#include "core/report/chart.h"

#include <fmt/format.h>

#include "core/imaging/ticks.h"
#include "core/report/html.h"

namespace loopscope {
namespace {

const Chart::Position kLowMarginPx(52, 40);
const Chart::Position kHighMarginPx(14, 10);

std::string shape_at(const Chart::Position& pixel, std::string_view style) {
    const std::string_view path = style == "false"    ? "m-3.5-3.5l7 7m0-7l-7 7"
                                  : style == "missed" ? "m0-4l3.6 6.5h-7.2z"
                                  : style == "chosen"
                                      ? "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"
                                      : "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0";
    return fmt::format("<path class=\"{} mark\" d=\"M{:.1f} {:.1f}{}\"/>", style, pixel.x(),
                       pixel.y(), path);
}

}  // namespace

Chart::Chart(std::string title, Axis x, Axis y, int width_px, int height_px)
    : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), size_px_(width_px, height_px) {
    for (Axis* axis : {&x_, &y_}) axis->to = std::max(axis->to, axis->from + 1e-6);
}

void Chart::make_to_scale() {
    const Position room_px = size_px_ - kLowMarginPx - kHighMarginPx;
    const double metres_a_px =
        1.08 * std::max((x_.to - x_.from) / room_px.x(), (y_.to - y_.from) / room_px.y());
    for (const auto& [axis, length_px] : {std::pair(&x_, room_px.x()), {&y_, room_px.y()}}) {
        axis->from = (axis->from + axis->to - metres_a_px * length_px) / 2;
        axis->to = axis->from + metres_a_px * length_px;
    }
}

Chart::Position Chart::to_pixels(const Position& place) const {
    const Eigen::Array2d share((place.x() - x_.from) / (x_.to - x_.from),
                               (place.y() - y_.from) / (y_.to - y_.from));
    const Position pixel = kLowMarginPx.array() +
                           share.max(0).min(1) * (size_px_ - kLowMarginPx - kHighMarginPx).array();
    return {pixel.x(), size_px_.y() - pixel.y()};
}

std::string Chart::points_of(const std::vector<Position>& places) const {
    std::string text;
    for (const Position& place : places)
        text += fmt::format("{:.1f},{:.1f} ", to_pixels(place).x(), to_pixels(place).y());
    return text;
}

void Chart::line(const std::vector<Position>& places, std::string_view style) {
    body_ += fmt::format("<polyline class=\"{}\" points=\"{}\"/>\n", style, points_of(places));
}

void Chart::area(const std::vector<Position>& outline, std::string_view style) {
    body_ += fmt::format("<polygon class=\"{}\" points=\"{}\"/>\n", style, points_of(outline));
}

void Chart::mark(const Position& place, std::string_view style) {
    body_ += shape_at(to_pixels(place), style) + "\n";
}

void Chart::name(std::string_view style, std::string_view text) {
    legend_ += fmt::format(
        " <span><svg width=\"26\" height=\"12\"><polyline class=\"{}\" points=\"0,6 "
        "26,6\"/>{}</svg> {}</span>",
        style,
        style == "true" || style == "false" || style == "missed" || style == "chosen"
            ? shape_at({13, 6}, style)
            : "",
        html_text(text));
}

std::string Chart::drawing() const {
    const Position low = to_pixels({x_.from, y_.from});
    const Position high = to_pixels({x_.to, y_.to});
    std::string axes;
    for (const double tick : ticks_between(x_.from, x_.to, size_px_.x() / 60)) {
        axes += fmt::format(
            "<path class=\"grid\" d=\"M{0:.1f} {1:.1f}V{2:.1f}\"/><text x=\"{0:.1f}\" "
            "y=\"{3:.1f}\" text-anchor=\"middle\">{4}</text>",
            to_pixels({tick, 0}).x(), low.y(), high.y(), low.y() + 15, fmt::format("{:.6g}", tick));
    }
    for (const double tick : ticks_between(y_.from, y_.to, size_px_.y() / 45)) {
        axes += fmt::format(
            "<path class=\"grid\" d=\"M{1:.1f} {0:.1f}H{2:.1f}\"/><text x=\"{3:.1f}\" "
            "y=\"{0:.1f}\" dy=\"4\" text-anchor=\"end\">{4}</text>",
            to_pixels({0, tick}).y(), low.x(), high.x(), low.x() - 5, fmt::format("{:.6g}", tick));
    }
    axes += fmt::format(
        "<text x=\"{:.1f}\" y=\"{}\" text-anchor=\"middle\">{}</text><text "
        "transform=\"translate(11 {:.1f}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
        (low.x() + high.x()) / 2, size_px_.y() - 6, html_text(x_.quantity.title()),
        (low.y() + high.y()) / 2, html_text(y_.quantity.title()));
    return axes + body_;
}

std::string Chart::svg() const {
    return fmt::format(
        "<figure class=\"chart\" style=\"flex: {1} 1 "
        "{1}px\"><figcaption><b>{0}</b>{3}</figcaption><svg role=\"img\" aria-label=\"{0}\" "
        "viewBox=\"0 0 {1} {2}\">\n{4}</svg></figure>\n",
        html_text(title_), size_px_.x(), size_px_.y(), legend_, drawing());
}

}  // namespace loopscope
