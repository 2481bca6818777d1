#include "core/evaluation/metrics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

double ratio(std::ptrdiff_t part, std::ptrdiff_t whole) {
    return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : 0;
}

std::vector<OperatingPoint> sweep_threshold(const std::vector<Loop>& loops, int revisits,
                                            bool lenient, Score score) {
    std::vector<std::tuple<double, bool, bool>> matches;
    for (const Loop& loop : loops) {
        if (loop.can_be_accepted() && !loop.is_unknown && loop.score(score) < HUGE_VAL)
            matches.emplace_back(loop.score(score), loop.is_true, loop.is_revisit);
    }
    std::ranges::sort(matches);
    std::vector<OperatingPoint> curve;
    OperatingPoint point{.revisits = revisits};
    for (const auto& [distance, is_true, is_revisit] : matches) {
        // No threshold separates equal distances.
        if (!curve.empty() && distance == point.threshold) curve.pop_back();
        point.threshold = distance;
        ++(is_true ? point.true_loops : point.false_loops);
        if (lenient && is_revisit && !is_true) --point.revisits;
        curve.push_back(point);
    }
    return curve;
}

/// The trapezoid rule; from recall 0 to the first point, precision is that of the first point.
double area_under(const std::vector<OperatingPoint>& curve) {
    if (curve.empty()) return 0;
    double area = curve[0].recall() * curve[0].precision();
    for (std::size_t i = 1; i < curve.size(); ++i) {
        area += (curve[i].recall() - curve[i - 1].recall()) *
                (curve[i].precision() + curve[i - 1].precision()) / 2;
    }
    return area;
}

void add_rank_metrics(const std::vector<Loop>& loops, Metrics& metrics) {
    const auto recall_within = [&](const auto& allowed) {
        const auto found = std::ranges::count_if(loops, [&](const Loop& loop) {
            return loop.true_rank > 0 && loop.true_rank <= allowed(loop);
        });
        return ratio(found, metrics.revisits);
    };
    for (int n = 1; n <= kDeepestRank; ++n) {
        metrics.recall_at_n.push_back(recall_within([n](const Loop&) { return n; }));
    }
    metrics.recall_at_1_percent =
        recall_within([](const Loop& loop) { return one_percent_of(loop.database_size); });
}

std::optional<double> mse_success_rate(const std::vector<Loop>& loops) {
    constexpr double kMaxMseM2 = 1.5;
    int verified = 0;
    int successes = 0;
    for (const Loop& loop : loops) {
        if (!loop.is_true || !loop.fit) continue;
        ++verified;
        if (loop.fit->fitness_m2 <= kMaxMseM2) ++successes;
    }
    return verified > 0 ? std::optional(ratio(successes, verified)) : std::nullopt;
}

void add_pose_metrics(const std::vector<Loop>& loops, Metrics& metrics) {
    std::vector<double> translations_m;
    std::vector<double> rotations_deg;
    int successes = 0;
    int right_yaws = 0;
    int right_translations = 0;
    for (const Loop& loop : loops) {
        if (!loop.is_true || !loop.error || !loop.pose) continue;
        if (loop.pose->has_translation) translations_m.push_back(loop.error->translation_m);
        rotations_deg.push_back(loop.error->rotation_deg);
        if (loop.error->is_success()) ++successes;
        if (loop.error->has_right_yaw()) ++right_yaws;
        if (loop.pose->has_translation && loop.error->has_right_translation()) ++right_translations;
    }
    const auto localised = std::ranges::count_if(loops, [](const Loop& loop) {
        return loop.is_revisit && loop.error && loop.error->is_localised();
    });
    metrics.localised_rate = ratio(localised, metrics.revisits);
    metrics.translation_error_m = spread_of(translations_m);
    metrics.rotation_error_deg = spread_of(rotations_deg);
    if (rotations_deg.empty()) return;
    const auto true_matches = std::ranges::count(loops, true, &Loop::is_true);
    metrics.pose_success_rate = ratio(successes, true_matches);
    metrics.yaw_success_rate = ratio(right_yaws, true_matches);
    if (!translations_m.empty())
        metrics.translation_success_rate = ratio(right_translations, true_matches);
}

}  // namespace

std::optional<Spread> spread_of(const std::vector<double>& values) {
    if (values.empty()) return std::nullopt;
    const Eigen::Map<const Eigen::ArrayXd> array(values.data(), std::ssize(values));
    return Spread{array.mean(), std::sqrt((array - array.mean()).square().mean()), median(values)};
}

int one_percent_of(int database_size) {
    return std::max(1, (database_size + 50) / 100);
}

double OperatingPoint::precision() const {
    return false_loops == 0 ? 1 : ratio(true_loops, true_loops + false_loops);
}

double OperatingPoint::recall() const {
    return ratio(true_loops, revisits);
}

double OperatingPoint::f1() const {
    return 2 * ratio(true_loops, true_loops + false_loops + revisits);
}

OperatingPoint Metrics::at(double threshold) const {
    const auto above = std::ranges::upper_bound(curve, threshold, {}, &OperatingPoint::threshold);
    OperatingPoint point =
        above == curve.begin() ? OperatingPoint{.revisits = revisits} : *(above - 1);
    point.threshold = threshold;
    return point;
}

OperatingPoint Metrics::accepting_nothing() const {
    return at(curve.empty() ? 0 : std::min(0.0, std::ceil(curve.front().threshold) - 1));
}

std::vector<OperatingPoint> Metrics::corners() const {
    std::vector<OperatingPoint> kept;
    for (std::size_t i = 0; i < curve.size(); ++i) {
        if (i == 0 || i + 1 == curve.size() || curve[i - 1].recall() != curve[i + 1].recall())
            kept.push_back(curve[i]);
    }
    return kept;
}

Metrics compute_metrics(const std::vector<Loop>& loops, bool lenient_recall, Score score) {
    Metrics metrics;
    metrics.keyframes = static_cast<int>(loops.size());
    metrics.revisits = static_cast<int>(std::ranges::count(loops, true, &Loop::is_revisit));
    metrics.curve = sweep_threshold(loops, metrics.revisits, lenient_recall, score);
    metrics.best_f1 = metrics.full_precision = metrics.accepting_nothing();
    for (const OperatingPoint& point : metrics.curve) {
        if (point.f1() > metrics.best_f1.f1()) metrics.best_f1 = point;
        if (point.false_loops == 0) metrics.full_precision = point;
        const OperatingPoint strict{point.threshold, point.true_loops, point.false_loops,
                                    metrics.revisits};
        metrics.strict_max_f1 = std::max(metrics.strict_max_f1, strict.f1());
    }
    metrics.auc = area_under(metrics.curve);
    add_rank_metrics(loops, metrics);
    add_pose_metrics(loops, metrics);
    metrics.mse_success_rate = mse_success_rate(loops);
    return metrics;
}

}  // namespace loopscope
