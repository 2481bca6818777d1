#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/study/result.h"

namespace loopscope {

/// The counts of each stretch of road at one threshold.
using Tallies = std::vector<OperatingPoint>;

/// Counts the outcomes in the stretches that `is_wanted` marks, or in all if it is empty.
Tallies tally_stretches(const Result& result, Threshold threshold,
                        const std::vector<bool>& is_wanted = {});

OperatingPoint sum_of(const Tallies& tallies);

struct Interval {
    double low = 0;
    double high = 1;
};

/// What to expect of more road like this, with 95 % confidence.
struct Confidence {
    OperatingPoint point;
    Interval precision;
    Interval recall;
    Interval f1;

    int stretches = 0;
    int revisit_stretches = 0;
    int false_stretches = 0;
    double most_false_share = 1;  // of the stretches that hold a false loop

    bool has_too_few() const;

    /// "0.930 (0.88 to 0.97)", or the value alone where there are too few loops.
    std::string text_of(double value, const Interval& interval) const;

    /// The bound on false loops in words, or that there are too few loops to know.
    std::string risk() const;
};

Confidence confidence_of(const Tallies& tallies);

/// The share of the resamples, of the same stretches from both, in which `after` scores higher.
double share_of_gains(const Tallies& before, const Tallies& after,
                      const std::function<double(const OperatingPoint&)>& score);

/// Clopper and Pearson's one-sided bound at 95 %.
double clopper_pearson_upper_bound(int seen, int tries);

}  // namespace loopscope
