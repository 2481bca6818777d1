#include "core/lab/invariance.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace loopscope::lab {
namespace {

constexpr double kWorstShownM = 4;
constexpr double kWorstShownDeg = 10;

std::vector<double> even_steps(double from, double to, int count) {
    std::vector<double> steps;
    for (int i = 0; i < count; ++i)
        steps.push_back(std::round(1e6 * std::lerp(from, to, i / (count - 1.0))) / 1e6);
    return steps;
}

Invariance measure(Lab& lab, const State& state, Invariance plan, Job& job) {
    const auto experiments = lab.experiments(state, job);
    const std::size_t count = plan.steps.size() * (plan.varied.size() == 2 ? plan.steps.size() : 1);
    plan.is_cast = experiments.at(0)->casts();
    for (std::size_t i = 0; i < experiments.size(); ++i)
        plan.series.push_back(
            {state.methods[i].label(), experiments[i]->baselines(), std::vector<Reading>(count)});
    job.for_each("Trying the second sensor", count, [&](std::size_t reading) {
        ParameterValues values = state.values;
        const std::vector<double> at = plan.values_at(reading);
        for (std::size_t i = 0; i < at.size(); ++i) set_number(values, *plan.varied[i], at[i]);
        for (std::size_t i = 0; i < experiments.size(); ++i)
            plan.series[i].readings[reading] = experiments[i]->read(values);
    });
    return plan;
}

std::string cell(double value) {
    return std::isfinite(value) ? fmt::format("{:.6g}", value) : "";
}

/// The edges between cells on either side of the level; the topmost one gets the label.
void outline(TraceImage& image, double level, const std::string& label, bool is_dotted) {
    const Eigen::Index size = image.pixels.rows();
    const double step = (image.rows.to - image.rows.from) / static_cast<double>(size);
    const auto corner = [&](double row, double column) {
        return Eigen::Vector2f(image.rows.from + row * step, image.columns.from + column * step);
    };
    const auto is_within = [&](Eigen::Index row, Eigen::Index column) {
        return image.pixels(row, column) >= 0 && image.pixels(row, column) <= level;
    };
    const std::size_t before = image.strokes.size();
    const double gap = is_dotted ? 0.3 : 0;
    for (Eigen::Index row = 0; row < size; ++row) {
        for (Eigen::Index column = 0; column < size; ++column) {
            const auto [r, c] = std::pair<double, double>(row, column);
            if (column > 0 && is_within(row, column) != is_within(row, column - 1))
                image.strokes.push_back({{corner(r + gap, c), corner(r + 1 - gap, c)}});
            if (row > 0 && is_within(row, column) != is_within(row - 1, column))
                image.strokes.push_back({{corner(r, c + 1 - gap), corner(r, c + gap)}});
        }
    }
    if (image.strokes.size() > before)
        image.help += fmt::format(" The {} line is {}.", is_dotted ? "dotted" : "solid", label);
}

}  // namespace

std::vector<double> Invariance::values_at(std::size_t reading) const {
    if (varied.size() == 1) return {steps[reading]};
    return {steps[reading / steps.size()], steps[reading % steps.size()]};
}

std::string Invariance::csv() const {
    std::string text = "method,";
    for (const ParameterSpec* parameter : varied) text += short_name(*parameter) + ",";
    text += "distance,threshold,other_places,position_error_m,yaw_error_deg,scan_is\n";
    for (const auto& [label, baselines, readings] : series) {
        for (std::size_t i = 0; i < readings.size(); ++i)
            text += fmt::format("{},{},{},{},{},{},{},{}\n", csv_text(label),
                                fmt::join(values_at(i), ","), cell(readings[i].distance),
                                cell(baselines.threshold), cell(baselines.other_places),
                                cell(readings[i].position_error_m), cell(readings[i].yaw_error_deg),
                                is_cast ? "cast" : "moved");
    }
    return text;
}

std::vector<double> sweep_steps(const State& state, int count, std::optional<double> from,
                                std::optional<double> to) {
    const ParameterSpec& swept = find(state.values[kSwept]);
    const bool is_offset = &swept == &kX || &swept == &kY;
    const double least = is_offset ? -state.values[kSpan] : &swept == &kBeams ? 2 : swept.min;
    std::vector<double> steps = even_steps(
        from.value_or(least), to.value_or(is_offset ? state.values[kSpan] : swept.max), count);
    for (double& step : steps) {
        if (&swept == &kBeams) step = std::round(step);
        swept.checked(step);
    }
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
}

Invariance sweep(Lab& lab, const State& state, std::vector<double> steps, Job& job) {
    return measure(lab, state, {{&find(state.values[kSwept])}, std::move(steps)}, job);
}

Invariance map_offsets(Lab& lab, const State& state, int count, Job& job) {
    return measure(lab, state,
                   {{&kX, &kY}, even_steps(-state.values[kSpan], state.values[kSpan], count)}, job);
}

std::array<TraceImage, 3> offset_images(const Invariance& offsets, const Series& series) {
    const auto size = std::ssize(offsets.steps);
    const auto axis = [&](const char* label) {
        return Axis::of_samples({label, "m"}, offsets.steps[0], offsets.steps[1] - offsets.steps[0],
                                size);
    };
    const auto image_of = [&](std::string name, Quantity value, double Reading::*figure,
                              double most) {
        TraceImage image{.name = std::move(name),
                         .help = "With the second sensor at each offset.",
                         .pixels = Image(size, size),
                         .rows = axis("x"),
                         .columns = axis("y"),
                         .value = std::move(value),
                         .from_above = true,
                         .has_voids = true};
        for (Eigen::Index i = 0; i < image.pixels.size(); ++i) {
            const double measured = series.readings[i].*figure;
            image.pixels(i) =
                std::isfinite(measured) ? static_cast<float>(std::clamp(measured, 0.0, most)) : -1;
        }
        if (image.pixels.maxCoeff() < 0) image.note = "The method gives none.";
        if (image.pixels.maxCoeff() >= most)
            image.help += " The top of the colour bar stands for all greater values too.";
        return image;
    };
    std::array images = {
        image_of("Distance", {"distance", ""}, &Reading::distance,
                 std::fmin(HUGE_VAL, offset_ceilings(series)[0])),
        image_of("Position error", {"error", "m"}, &Reading::position_error_m, kWorstShownM),
        image_of("Yaw error", {"error", "°"}, &Reading::yaw_error_deg, kWorstShownDeg)};
    if (images[0].pixels.maxCoeff() <= series.baselines.threshold)
        images[0].name += ": all accepted";
    outline(images[0], series.baselines.threshold, "the threshold", false);
    outline(images[0], series.baselines.other_places, "the typical distance to other places", true);
    return images;
}

std::array<double, 3> offset_ceilings(const Series& series) {
    return {1.25 * std::fmax(series.baselines.threshold, series.baselines.other_places),
            kWorstShownM, kWorstShownDeg};
}

}  // namespace loopscope::lab
