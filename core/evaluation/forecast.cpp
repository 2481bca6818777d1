#include "core/evaluation/forecast.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::size_t kMinWrongMatches = 60;
constexpr std::size_t kMinTail = 15;
constexpr std::size_t kTailDivisor = 20;  // The tail is the lowest twentieth.

constexpr double kDeviations = 1.96;
// Another road has a tail of its own. These are the deviations of the logarithms of its slope and
// of its rate at the same score.
constexpr double kSlopeAcrossRoads = 0.25;
constexpr double kRelativeLevelAcrossRoads = 0.6;
constexpr double kRawLevelAcrossRoads = 2;

// Each keyframe of the map is another chance of a low distance, so that rate grows in proportion.
// The relative score's denominator falls too. The drive then corrects these exponents.
constexpr double kRawGrowth = 1;
constexpr double kRelativeGrowth = 0.5;
constexpr double kGrowthDeviation = 0.3;
constexpr int kGrowthSteps = 4;  // These are Newton's.
constexpr double kShortestMapKm = 0.001;

double log_map_of(const Loop& loop) {
    return std::log(std::max(loop.map_m / 1000, kShortestMapKm));
}

std::string rate_text(double per_km) {
    if (per_km < 0.001) return "under 0.001";
    const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(per_km))), 0, 3);
    return fixed(per_km, decimals);
}

}  // namespace

std::string Forecast::rates_text() const {
    return fmt::format("{} ({} to {})", rate_text(expected), low < 0.001 ? "0" : rate_text(low),
                       rate_text(std::max(high, 0.001)));
}

std::string Forecast::text() const {
    return fmt::format("{} false positives per km of new road, against a map of {} km",
                       rates_text(), fixed(map_km, map_km < 1 ? 2 : 1));
}

std::optional<WrongMatches> WrongMatches::fit(const std::vector<Loop>& loops, Score score) {
    WrongMatches model;
    model.score_ = score;
    std::vector<const Loop*> wrong;
    for (const Loop& loop : loops) {
        if (!loop.has_match() || loop.is_true || loop.is_unknown) continue;
        model.road_km_ += loop.step_m / 1000;
        model.longest_map_km_ = std::max(model.longest_map_km_, loop.map_m / 1000);
        if (loop.can_be_accepted() && std::isfinite(loop.score(score))) wrong.push_back(&loop);
    }
    if (wrong.size() < kMinWrongMatches || model.road_km_ <= 0) return std::nullopt;
    std::ranges::stable_sort(wrong, {}, [&](const Loop* loop) { return loop->score(score); });
    for (const Loop* loop : wrong) model.scores_.push_back(loop->score(score));
    model.tail_ = std::max(kMinTail, wrong.size() / kTailDivisor);

    // Hill's estimator. Near 0, the share of the distances under d goes as a power of d.
    model.is_power_law_ = model.scores_.front() > 0;
    std::set<std::ptrdiff_t> stretches;
    for (std::size_t i = 0; i < model.tail_; ++i) {
        model.slope_ +=
            (model.to_scale(model.scores_[model.tail_]) - model.to_scale(model.scores_[i])) /
            static_cast<double>(model.tail_);
        stretches.insert((wrong[i] - loops.data()) /
                         static_cast<std::ptrdiff_t>(kStretchKeyframes));
    }
    if (model.slope_ <= 0) return std::nullopt;
    model.tail_stretches_ = static_cast<double>(stretches.size());
    model.fit_growth(wrong);
    return model;
}

/// If the rate goes as L^γ, the tail's mean of ln L is that of all wrong matches under the weights
/// L^γ.
void WrongMatches::fit_growth(const std::vector<const Loop*>& wrong) {
    Eigen::ArrayXd logs(wrong.size());
    std::ranges::transform(wrong, logs.begin(), [](const Loop* loop) { return log_map_of(*loop); });
    const double tail_mean = logs.head(static_cast<Eigen::Index>(tail_)).mean();
    const double prior = score_ == Score::raw ? kRawGrowth : kRelativeGrowth;
    const double prior_weight = 1 / (kGrowthDeviation * kGrowthDeviation);
    double exponent = prior;
    double weight = prior_weight;
    for (int step = 0; step < kGrowthSteps; ++step) {
        const Eigen::ArrayXd factors = (exponent * logs).exp();
        const double mean = (factors * logs).sum() / factors.sum();
        weight = prior_weight +
                 tail_stretches_ * (factors * (logs - mean).square()).sum() / factors.sum();
        exponent = std::clamp(
            exponent +
                (prior_weight * (prior - exponent) + tail_stretches_ * (tail_mean - mean)) / weight,
            0.0, 1.0);
    }
    const auto growth_at = [&](double deviations) {
        const double power = std::clamp(exponent + deviations / std::sqrt(weight), 0.0, 1.0);
        return Growth{power, (power * logs).exp().mean()};
    };
    growth_ = growth_at(0);
    growth_bounds_ = {growth_at(-kDeviations), growth_at(kDeviations)};
}

double WrongMatches::to_scale(double score) const {
    if (!is_power_law_) return score;
    return score > 0 ? std::log(score) : -HUGE_VAL;
}

double WrongMatches::count_under(double threshold) const {
    return static_cast<double>(std::ranges::upper_bound(scores_, threshold) - scores_.begin());
}

/// The natural logarithm of how many times rarer a score is than those of the tail.
double WrongMatches::depth_of(double threshold) const {
    return std::max((to_scale(scores_[tail_]) - to_scale(threshold)) / slope_, 0.0);
}

/// How many times the mean rate of the loops' own road a map of this length gives.
double WrongMatches::growth_to(double map_km, const Growth& growth) const {
    const double length_km = std::max(map_km > 0 ? map_km : longest_map_km_, kShortestMapKm);
    return std::pow(length_km, growth.exponent) / growth.mean_factor;
}

double WrongMatches::expected_count(double threshold) const {
    return std::max(count_under(threshold),
                    static_cast<double>(tail_) * std::exp(-depth_of(threshold)));
}

Forecast WrongMatches::forecast(double threshold, double map_km) const {
    const double chance = 1 / std::sqrt(tail_stretches_);
    const double slope_factor = std::exp(kDeviations * std::hypot(chance, kSlopeAcrossRoads));
    const double level_factor = std::exp(
        kDeviations * std::hypot(chance, score_ == Score::raw ? kRawLevelAcrossRoads
                                                              : kRelativeLevelAcrossRoads));
    const double depth = depth_of(threshold);
    const double count = expected_count(threshold);
    const auto [least_growth, most_growth] =
        std::minmax({growth_to(map_km, growth_bounds_[0]), growth_to(map_km, growth_),
                     growth_to(map_km, growth_bounds_[1])});
    // No road has more false positives than queries.
    const auto per_km = [&](double false_loops) {
        return std::min(false_loops, static_cast<double>(scores_.size())) / road_km_;
    };
    const double tail = static_cast<double>(tail_);
    return {per_km(count * growth_to(map_km, growth_)),
            per_km((depth > 0 ? tail * std::exp(-depth * slope_factor) : count) / level_factor *
                   least_growth),
            per_km(std::max(count, tail * std::exp(-depth / slope_factor)) * level_factor *
                   most_growth),
            map_km > 0 ? map_km : longest_map_km_};
}

double WrongMatches::threshold_for(double per_km, double map_km) const {
    const double count = per_km * road_km_ / growth_to(map_km, growth_);
    const double depth = std::max(std::log(static_cast<double>(tail_) / count), 0.0);
    return from_scale(to_scale(scores_[tail_]) - depth * slope_);
}

std::string describe_forecast(const std::vector<Loop>& loops, Threshold threshold, double map_km) {
    const std::optional<WrongMatches> wrong = WrongMatches::fit(loops, threshold.score);
    if (!wrong)
        return fmt::format(
            "No forecast can be given. It takes {} wrong best matches whose scores differ, so "
            "add a drive with more road that is no revisit.",
            kMinWrongMatches);
    return fmt::format("Expect {}.", wrong->forecast(threshold.value, map_km).text());
}

}  // namespace loopscope
