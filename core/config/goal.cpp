#include "core/config/goal.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace loopscope {

namespace {

constexpr double kExcessCost = 10;
constexpr double kStepShare = 0.05;
constexpr int kFewestAtACliff = 3;
constexpr double kCliffShare = 0.1;  // of the accepted loops

/// Formats a number to two digits, with no exponent.
std::string small_number(double value) {
    return fixed(value, std::clamp(1 - static_cast<int>(std::floor(std::log10(value))), 0, 9));
}

}  // namespace

Goal::Goal(const ParameterValues& settings)
    : rule_(settings.contains(kAcceptRule) && settings[kAcceptRule] != "fixed"
                ? settings[kAcceptRule]
                : settings[kAcceptGoal]),
      precision_(rule_ == "precision" ? settings[kAcceptPrecision] : 1),
      false_cost_(settings[kFalseCost]) {}

bool Goal::is_met(const OperatingPoint& point) const {
    return rule_ == "max-f1" || rule_ == "cost" || point.precision() >= precision_;
}

OperatingPoint Goal::best_point(const Metrics& metrics) const {
    OperatingPoint best = metrics.accepting_nothing();
    for (const OperatingPoint& point : metrics.curve) {
        if (is_met(point) && score(point) > score(best)) best = point;
    }
    return best;
}

double Goal::score(const OperatingPoint& point) const {
    if (rule_ == "max-f1") return point.f1();
    const double excess =
        is_met(point) ? 0 : point.false_loops - point.true_loops * (1 - precision_) / precision_;
    return (point.true_loops -
            (rule_ == "cost" ? false_cost_ * point.false_loops : kExcessCost * excess)) /
           std::max(point.revisits, 1);
}

std::string Goal::text() const {
    if (rule_ == "max-f1") return "F1";
    if (rule_ == "cost")
        return fmt::format("recall, less {} true positives for each false one", false_cost_);
    return rule_ == "precision" ? fmt::format("recall at a precision of {}", precision_)
                                : "recall with no false positive";
}

Margin margin_at(const std::vector<Loop>& loops, Threshold limit) {
    const double threshold = limit.value;
    std::vector<double> right;
    std::vector<double> wrong;
    Margin margin;
    for (const Loop& loop : loops) {
        const double score = loop.score(limit.score);
        if (!loop.can_be_accepted() || std::isinf(score)) continue;
        (loop.is_true ? right : wrong).push_back(score);
        if (loop.is_true || score <= threshold ||
            score - threshold >= margin.to_false_loop.value_or(HUGE_VAL))
            continue;
        margin.to_false_loop = score - threshold;
        margin.false_query = loop.query;
    }
    if (right.empty() || wrong.empty()) return margin;
    const auto count_within = [](const std::vector<double>& distances, double over, double up_to) {
        return static_cast<int>(std::ranges::count_if(
            distances, [&](double distance) { return distance > over && distance <= up_to; }));
    };
    margin.step = kStepShare * std::abs(median(wrong) - median(right));
    margin.false_if_looser = count_within(wrong, threshold, threshold + margin.step);
    margin.lost_if_stricter = count_within(right, threshold - margin.step, threshold);
    const double accepted =
        count_within(right, -HUGE_VAL, threshold) + count_within(wrong, -HUGE_VAL, threshold);
    margin.is_cliff = std::max(margin.false_if_looser, margin.lost_if_stricter) >=
                      std::max<double>(kFewestAtACliff, kCliffShare * accepted);
    return margin;
}

std::string Margin::text() const {
    return to_false_loop
               ? fmt::format("The next false positive, of scan {}, is {} above the threshold.",
                             false_query, small_number(*to_false_loop))
               : "No false positive lies above the threshold.";
}

std::string Margin::warning() const {
    if (!is_cliff) return {};
    return fmt::format(
        "The threshold is at a cliff: {} higher adds {}, and as much lower loses {}. Another "
        "drive may fall on either side.",
        small_number(step), counted(false_if_looser, "false positive"),
        counted(lost_if_stricter, "true positive"));
}

}  // namespace loopscope
