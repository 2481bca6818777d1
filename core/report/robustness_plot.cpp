#include "core/report/robustness_plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/report/chart.h"
#include "core/report/html.h"

namespace loopscope {
namespace {

constexpr int kPlotWidthPx = 300;
constexpr int kPlotHeightPx = 190;
constexpr int kLegendRowPx = 20;

struct Measure {
    const char* label;
    std::optional<double> (*of)(const lab::RobustnessPoint&);
};

constexpr std::array<Measure, 3> kMeasures = {{
    {"Recall@1", [](const lab::RobustnessPoint& at) { return std::optional(at.recall_at_1); }},
    {"recall at the threshold",
     [](const lab::RobustnessPoint& at) { return std::optional(at.accepted.recall()); }},
    {"pose success", [](const lab::RobustnessPoint& at) { return at.pose_success; }},
}};

/// Okabe-Ito colours, and dashes that differ too.
std::string line_styles(std::size_t count) {
    constexpr std::array kColours = {"#0072B2", "#E69F00", "#009E73", "#CC79A7",
                                     "#D55E00", "#222222", "#56B4E9"};
    constexpr std::array kDashes = {"none", "8,3", "2,2", "8,2,2,2", "4,4"};
    std::string css;
    for (std::size_t i = 0; i < count; ++i)
        css += fmt::format(
            ".line{0}{{fill:none;stroke:{1};stroke-width:1.8;stroke-dasharray:{2}}}.dot{0}{{fill:{"
            "1}}}\n",
            i, kColours[i % kColours.size()], kDashes[i % kDashes.size()]);
    return css;
}

std::string plot_of(const RobustnessSweep& sweep, const Measure& measure) {
    const auto [low, high] =
        std::ranges::minmax(sweep.curves.at(0).second.points, {}, &lab::RobustnessPoint::value);
    Chart chart("", {sweep.disturbance->quantity, low.value, high.value},
                {{measure.label, ""}, 0, 1}, kPlotWidthPx, kPlotHeightPx);
    for (std::size_t i = 0; i < sweep.curves.size(); ++i) {
        std::vector<Chart::Position> places;
        for (const lab::RobustnessPoint& point : sweep.curves[i].second.points) {
            if (const auto figure = measure.of(point))
                chart.mark(places.emplace_back(point.value, *figure), fmt::format("dot{}", i));
        }
        std::ranges::sort(places, {}, [](const Chart::Position& place) { return place.x(); });
        chart.line(places, fmt::format("line{}", i));
    }
    return chart.drawing();
}

}  // namespace

std::string robustness_svg(const std::vector<RobustnessSweep>& sweeps, const std::string& title) {
    const auto& contenders = sweeps.at(0).curves;
    std::string body =
        fmt::format("<text x=\"10\" y=\"18\" font-weight=\"bold\">{}</text>\n", html_text(title));
    const std::size_t across = kMeasures.size();
    for (std::size_t i = 0; i < contenders.size(); ++i)
        body += fmt::format(
            "<g transform=\"translate({} {})\"><path class=\"line{}\" d=\"M52 0h34\"/><text "
            "x=\"92\" y=\"4\">{}</text></g>\n",
            i % across * kPlotWidthPx, (2 + i / across) * kLegendRowPx, i,
            html_text(contenders[i].first));
    std::size_t top_px = (3 + (contenders.size() - 1) / across) * kLegendRowPx;
    for (const RobustnessSweep& sweep : sweeps) {
        for (std::size_t i = 0; i < across; ++i)
            body += fmt::format("<g transform=\"translate({} {})\">{}</g>\n", i * kPlotWidthPx,
                                top_px, plot_of(sweep, kMeasures[i]));
        top_px += kPlotHeightPx;
    }
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
        "{1}\" font-family=\"sans-serif\" font-size=\"12\">\n<style "
        "type=\"text/css\">.grid{{stroke:#ddd}}\n{2}</style>\n<rect width=\"{0}\" height=\"{1}\" "
        "fill=\"white\"/>\n{3}</svg>\n",
        across * kPlotWidthPx, top_px, line_styles(contenders.size()), body);
}

std::string robustness_csv(const std::vector<RobustnessSweep>& sweeps) {
    std::string text =
        "disturbance,value,contender,recall_at_1,threshold,recall,precision,pose_success\n";
    for (const auto& [disturbance, curves] : sweeps) {
        for (const auto& [label, curve] : curves) {
            for (const lab::RobustnessPoint& point : curve.points)
                text +=
                    fmt::format("{},{},{},{:.4f},{},{:.4f},{:.4f},{}\n", disturbance->name,
                                point.value, csv_text(label), point.recall_at_1, curve.threshold,
                                point.accepted.recall(), point.accepted.precision(),
                                point.pose_success ? fixed(*point.pose_success, 4) : "");
        }
    }
    return text;
}

}  // namespace loopscope
