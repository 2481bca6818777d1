#include "core/lab/figures.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace loopscope::lab {
namespace {

std::string prefix_of(std::size_t column) {
    return fmt::format("{}.", "abc"[column]);
}

double centre_of(const Axis& axis, Eigen::Index cell, Eigen::Index count) {
    return std::lerp(axis.from, axis.to,
                     (static_cast<double>(cell) + 0.5) / static_cast<double>(count));
}

void add_image_figures(const std::string& prefix, const TraceImage& second, const TraceImage& first,
                       Figures& figures) {
    const auto add = [&](const char* name, double value) {
        figures[fmt::format("{}{}[{}]", prefix, name, second.name)] = value;
    };
    const Image& pixels = second.pixels;
    const auto spread = [](const Image& image) { return (image - image.mean()).square().sum(); };
    // 0 for equal images, and about 1 for unrelated ones.
    add("change", (pixels - first.pixels).square().sum() /
                      std::max(spread(pixels) + spread(first.pixels), 1e-12F));
    add("filled", (pixels > 0).cast<double>().mean());
    Eigen::Index row = 0;
    Eigen::Index column = 0;
    pixels.maxCoeff(&row, &column);
    add("peak_row", centre_of(second.rows, row, pixels.rows()));
    add("peak_column", centre_of(second.columns, column, pixels.cols()));
    const Eigen::Index middle = pixels.rows() / 2;
    add("middle_row", pixels.row(middle).mean());
    add("middle_column", pixels.col(pixels.cols() / 2).mean());
    Eigen::Index last = pixels.cols() - 1;
    while (last > 0 && pixels.col(last).maxCoeff() <= 0) --last;
    add("rightmost", centre_of(second.columns, last, pixels.cols()));
    if (second.palette == Palette::cyclic) {
        std::map<float, int> counts;
        for (const float angle : pixels.reshaped()) counts[angle] += angle >= 0 ? 1 : 0;
        add("commonest", std::ranges::max_element(counts, {}, [](const auto& one) {
                             return one.second;
                         })->first);
        add("agreement", (pixels >= 0 && pixels == first.pixels).cast<double>().sum() /
                             (pixels >= 0 && first.pixels >= 0).cast<double>().sum());
    }
}

void add_point_figures(const OperatingPoint& point, Figures& figures) {
    figures["precision"] = point.precision();
    figures["recall"] = point.recall();
    figures["false_loops"] = point.false_loops;
}

void add_pair_figures(const std::string& prefix, const PairInspection& pair, Figures& figures) {
    for (std::size_t i = 0; i < pair.query.trace.images.size(); ++i)
        add_image_figures(prefix, pair.query.trace.images[i], pair.match.trace.images[i], figures);
    for (const TraceValue& value : pair.trace.values)
        figures[fmt::format("{}value[{}]", prefix, value.quantity.label)] = value.value;
    for (const TraceCurve& curve : pair.trace.curves) {
        if (curve.y.empty()) continue;
        if (curve.chosen)
            figures[fmt::format("{}chosen[{}]", prefix, curve.name)] = curve.x[*curve.chosen];
        figures[fmt::format("{}highest[{}]", prefix, curve.name)] = std::ranges::max(curve.y);
    }
    const Cloud& cloud = pair.query.scan->cloud;
    const auto points = figures[prefix + "points"] = static_cast<double>(cloud.size());
    figures[prefix + "ground_share"] =
        static_cast<double>(pair.query.scan->ground().size()) / points;
    figures[prefix + "behind_share"] = static_cast<double>(std::ranges::count_if(
                                           cloud, [](const Point& point) { return point.x < 0; })) /
                                       points;
}

}  // namespace

void add_figures(const Frame& frame, Figures& figures) {
    for (std::size_t i = 0; i < frame.columns.size(); ++i) {
        const auto& [label, baselines, reading, pair, masked] = frame.columns[i];
        const std::string prefix = prefix_of(i);
        figures[prefix + "distance"] = reading.distance;
        figures[prefix + "threshold"] = baselines.threshold;
        figures[prefix + "other_places"] = baselines.other_places;
        figures[prefix + "distance_share"] = reading.distance / baselines.other_places;
        figures[prefix + "position_error_m"] = reading.position_error_m;
        figures[prefix + "yaw_error_deg"] = reading.yaw_error_deg;
        add_pair_figures(prefix, *pair, figures);
        if (!masked) continue;
        figures[prefix + "kept_share"] = masked->kept_share;
        figures[prefix + "likeness"] = masked->likeness;
    }
}

void add_figures(const Invariance& invariance, Figures& figures) {
    for (std::size_t i = 0; i < invariance.series.size(); ++i) {
        const auto& [label, baselines, readings] = invariance.series[i];
        const auto share = [&readings = readings](const auto& holds) {
            return static_cast<double>(std::ranges::count_if(readings, holds)) /
                   static_cast<double>(readings.size());
        };
        figures[prefix_of(i) + "accepted_share"] = share(
            [most = baselines.threshold](const Reading& one) { return one.distance <= most; });
        figures[prefix_of(i) + "placed_share"] = share([](const Reading& one) {
            return PoseError{one.position_error_m, one.yaw_error_deg}.is_success();
        });
    }
}

void add_figures(const LoopTrial& trial, Figures& figures) {
    add_point_figures(trial.accepted, figures);
    figures["odometry_error_m"] = trial.correction.error_before_m.value_or(NAN);
    figures["map_error_m"] = trial.correction.error_after_m.value_or(NAN);
}

void add_figures(const CarryTrial& trial, Figures& figures) {
    add_point_figures(trial.on_the_rest, figures);
}

Figures figures_of(Lab& lab, const State& state, Job& job) {
    Figures figures;
    add_figures(lab.frame(state, job), figures);
    const std::string page = state.values[kPage];
    if (page == "sweep")
        add_figures(sweep(lab, state, sweep_steps(state, kSweepSteps), job), figures);
    if (page == "offsets") add_figures(map_offsets(lab, state, kOffsetSteps, job), figures);
    if (page == "loops") add_figures(try_loops(lab, state, job), figures);
    if (page == "carry") add_figures(try_carrying(lab, state, job), figures);
    return figures;
}

}  // namespace loopscope::lab
