#include "core/project/placement.h"

#include <algorithm>

#include "core/config/goal.h"
#include "core/evaluation/forecast.h"

namespace loopscope {
namespace {

// Without a forecast, a threshold keeps this share of the first false positive's score.
constexpr double kBlindMargin = 0.9;

double first_false_score(const Metrics& metrics) {
    const auto found = std::ranges::find_if(
        metrics.curve, [](const OperatingPoint& point) { return point.false_loops > 0; });
    return found != metrics.curve.end() ? found->threshold : HUGE_VAL;
}

/// Keeps three significant digits.
double rounded_down(double threshold) {
    if (threshold == 0) return 0;
    const double scale = std::pow(10.0, 2 - std::floor(std::log10(std::abs(threshold))));
    return std::floor(scale * threshold) / scale;
}

/// The forecast needs no true positive, so a drive with no revisit places this threshold too.
double threshold_with_no_false_loop(const Metrics& metrics, const WrongMatches& wrong,
                                    const ParameterValues& settings) {
    const double threshold = wrong.threshold_for(settings[kFalsePerKm], settings[kMapLength]);
    return std::min(threshold, wrong.step_below(first_false_score(metrics)));
}

/// The goal is held to the false positives that the road should have, and not only to those that it
/// happened to have.
double threshold_with_margin(const Metrics& metrics, const WrongMatches& wrong, const Goal& goal) {
    Metrics expected = metrics;
    for (OperatingPoint& point : expected.curve)
        point.false_loops = static_cast<int>(std::lround(wrong.expected_count(point.threshold)));
    return readable_threshold(metrics, metrics.at(goal.best_point(expected).threshold));
}

}  // namespace

double readable_threshold(const Metrics& metrics, const OperatingPoint& point) {
    for (int decimals = 3; decimals < 12; ++decimals) {
        const double scale = std::pow(10.0, decimals);
        const OperatingPoint rounded = metrics.at(std::ceil(point.threshold * scale) / scale);
        if (rounded.true_loops == point.true_loops && rounded.false_loops == point.false_loops) {
            return rounded.threshold;
        }
    }
    return point.threshold;
}

bool leaves_margin(Score score, const ResolvedConfig& config) {
    return (score == Score::relative || config.values[kAcceptScore] != "auto") &&
           config.values[kFalsePerKm] > 0 && !Goal(config.values).is_max_f1();
}

Threshold place_threshold(const Result& result, Score score, const ResolvedConfig& config) {
    const Parameter<double>& parameter = config.method->threshold_on(score);
    const double fixed = config.values[parameter];
    const Metrics& metrics = result.metrics_on(score);
    const Goal goal(config.values);
    if (metrics.is_void || (goal.is_max_f1() && metrics.best_f1.true_loops == 0))
        return {fixed, score};
    double placed = readable_threshold(metrics, goal.best_point(metrics));
    if (leaves_margin(score, config)) {
        const std::optional<WrongMatches> wrong = WrongMatches::fit(result.loops, score);
        const double usual = std::get<double>(parameter.default_value);
        if (!goal.allows_no_false_loop()) {
            if (wrong) placed = threshold_with_margin(metrics, *wrong, goal);
        } else if (score == Score::relative) {
            placed = wrong ? threshold_with_no_false_loop(metrics, *wrong, config.values)
                           : std::min(usual, kBlindMargin * first_false_score(metrics));
            // A drive may just be an easy one, so the method's usual threshold counts as one more.
            // It never loosens the threshold.
            placed = rounded_down(
                std::min(placed, (result.drives * placed + usual) / (result.drives + 1)));
        } else if (wrong) {
            placed = rounded_down(threshold_with_no_false_loop(metrics, *wrong, config.values));
        }
    }
    return {std::clamp(placed, parameter.min, parameter.max), score};
}

Threshold operating_threshold(const Result& result, const ResolvedConfig& config) {
    if (config.values[kAcceptRule] == "fixed")
        return {config.values[config.method->threshold_on(config.score)], config.score};
    return place_threshold(result, result.has_relative_scores() ? config.score : Score::raw,
                           config);
}

double equivalent_threshold(Score score, const Result& result, Threshold threshold) {
    if (score == threshold.score) return threshold.value;
    const Metrics& metrics = result.metrics_on(score);
    const int false_loops = result.at(threshold).false_loops;
    OperatingPoint best = metrics.accepting_nothing();
    for (const OperatingPoint& point : metrics.curve) {
        if (point.false_loops <= false_loops && point.true_loops > best.true_loops) best = point;
    }
    const Parameter<double>& parameter = result.config.method->threshold_on(score);
    return metrics.is_void
               ? result.config.values[parameter]
               : std::clamp(readable_threshold(metrics, best), parameter.min, parameter.max);
}

double threshold_on(Score score, const Result& result, const ResolvedConfig& config,
                    Threshold threshold) {
    return score != threshold.score && config.values[kAcceptRule] != "fixed"
               ? place_threshold(result, score, config).value
               : equivalent_threshold(score, result, threshold);
}

Threshold deployed_threshold(const Result& result) {
    const ResolvedConfig& config = result.config;
    return config.deploys_relative_score() && config.values[kAcceptRule] != "fixed" &&
                   result.has_relative_scores()
               ? place_threshold(result, Score::relative, config)
               : threshold_of(result);
}

}  // namespace loopscope
