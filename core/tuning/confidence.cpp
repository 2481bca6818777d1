#include "core/tuning/confidence.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr int kResamples = 1000;
constexpr int kFewestRevisits = 20;
constexpr int kFewestRevisitStretches = 4;

void add(const OperatingPoint& part, OperatingPoint& sum) {
    sum.true_loops += part.true_loops;
    sum.false_loops += part.false_loops;
    sum.revisits += part.revisits;
}

/// Lists of one length get the same draws.
Tallies resampled_sums(const Tallies& tallies) {
    Random random(1);
    Tallies sums(kResamples);
    for (OperatingPoint& sum : sums) {
        for (std::size_t i = 0; i < tallies.size(); ++i)
            add(tallies[random.below(tallies.size())], sum);
    }
    return sums;
}

Interval middle_95_percent(const Tallies& sums, double (OperatingPoint::*measure)() const) {
    std::vector<double> values;
    for (const OperatingPoint& sum : sums) {
        const bool is_defined = measure == &OperatingPoint::precision
                                    ? sum.true_loops + sum.false_loops > 0
                                    : sum.revisits > 0;
        if (is_defined) values.push_back((sum.*measure)());
    }
    return values.empty() ? Interval() : Interval{quantile(values, 0.025), quantile(values, 0.975)};
}

}  // namespace

Tallies tally_stretches(const Result& result, Threshold threshold,
                        const std::vector<bool>& is_wanted) {
    const bool lenient = result.config.values[kRecallRule] == "lenient";
    Tallies tallies;
    for (std::size_t i = 0; i < result.loops.size(); ++i) {
        if (!is_wanted.empty() && !is_wanted[i / kStretchKeyframes]) continue;
        if (i % kStretchKeyframes == 0) tallies.push_back({threshold.value});
        const Loop& loop = result.loops[i];
        const Outcome outcome = outcome_of(loop, threshold);
        add({0, outcome == Outcome::true_loop, outcome == Outcome::false_loop,
             loop.is_revisit && !(lenient && outcome == Outcome::false_loop)},
            tallies.back());
    }
    return tallies;
}

OperatingPoint sum_of(const Tallies& tallies) {
    OperatingPoint sum{tallies.empty() ? 0 : tallies[0].threshold};
    for (const OperatingPoint& tally : tallies) add(tally, sum);
    return sum;
}

double clopper_pearson_upper_bound(int seen, int tries) {
    if (seen >= tries) return 1;
    const auto chance_of_so_few = [&](double share) {
        double sum = 0;
        double log_term = tries * std::log1p(-share);
        for (int k = 0; k <= seen; ++k) {
            sum += std::exp(log_term);
            log_term += std::log((tries - k) / (k + 1.0) * share / (1 - share));
        }
        return sum;
    };
    Interval bracket;
    for (int halving = 0; halving < 30; ++halving) {
        const double share = (bracket.low + bracket.high) / 2;
        (chance_of_so_few(share) > 0.05 ? bracket.low : bracket.high) = share;
    }
    return bracket.high;
}

Confidence confidence_of(const Tallies& tallies) {
    const Tallies sums = resampled_sums(tallies);
    const auto stretches_with = [&](int OperatingPoint::*count) {
        return static_cast<int>(std::ranges::count_if(
            tallies, [&](const OperatingPoint& tally) { return tally.*count > 0; }));
    };
    Confidence confidence{sum_of(tallies),
                          middle_95_percent(sums, &OperatingPoint::precision),
                          middle_95_percent(sums, &OperatingPoint::recall),
                          middle_95_percent(sums, &OperatingPoint::f1),
                          static_cast<int>(tallies.size()),
                          stretches_with(&OperatingPoint::revisits),
                          stretches_with(&OperatingPoint::false_loops)};
    confidence.most_false_share =
        clopper_pearson_upper_bound(confidence.false_stretches, confidence.stretches);

    // Resampling cannot bring up a failure that was never seen, so no interval is tighter than the
    // bound for none in so many stretches.
    const auto allow_for_unseen = [](int stretches, Interval& interval) {
        interval.low = std::min(interval.low, 1 - clopper_pearson_upper_bound(0, stretches));
    };
    allow_for_unseen(stretches_with(&OperatingPoint::true_loops), confidence.precision);
    allow_for_unseen(confidence.revisit_stretches, confidence.recall);
    allow_for_unseen(2 * confidence.revisit_stretches,
                     confidence.f1);  // a failure costs F1 about half as much
    return confidence;
}

bool Confidence::has_too_few() const {
    return point.revisits < kFewestRevisits || revisit_stretches < kFewestRevisitStretches;
}

std::string Confidence::risk() const {
    if (has_too_few())
        return fmt::format(
            "There are too few loops to know: {} in {} of the stretches. It takes {} in {}.",
            counted(point.revisits, "revisit"), revisit_stretches, kFewestRevisits,
            kFewestRevisitStretches);
    return fmt::format(
        "{} of {} stretches of {} keyframes {} a false positive. On more road like this, up to "
        "{:.1f} "
        "% may (95 % bound).",
        false_stretches, with_commas(stretches), kStretchKeyframes,
        false_stretches == 1 ? "holds" : "hold", 100 * most_false_share);
}

double share_of_gains(const Tallies& before, const Tallies& after,
                      const std::function<double(const OperatingPoint&)>& score) {
    const Tallies sums_before = resampled_sums(before);
    const Tallies sums_after = resampled_sums(after);
    double gains = 0;
    for (int i = 0; i < kResamples; ++i)
        gains += score(sums_after[i]) > score(sums_before[i]) ? 1 : 0;
    return gains / kResamples;
}

std::string Confidence::text_of(double value, const Interval& interval) const {
    return has_too_few()
               ? fmt::format("{:.3f}", value)
               : fmt::format("{:.3f} ({:.2f} to {:.2f})", value, interval.low, interval.high);
}

}  // namespace loopscope
