#pragma once

#include <optional>
#include <vector>

#include "core/evaluation/loop.h"

namespace loopscope {

/// Recall@N is given for N from 1 to this.
constexpr int kDeepestRank = 25;

/// The number of candidates that Recall@1% allows.
int one_percent_of(int database_size);

/// What accepting every distance up to a threshold gives.
struct OperatingPoint {
    double threshold = 0;
    int true_loops = 0;
    int false_loops = 0;
    int revisits = 0;  // those that recall counts

    double precision() const;  // 1 when nothing is accepted
    double recall() const;     // 0 when there is no revisit
    double f1() const;
};

struct Spread {
    double mean = 0;
    double deviation = 0;
    double median = 0;
};

/// None if there are no values.
std::optional<Spread> spread_of(const std::vector<double>& values);

struct Metrics {
    bool is_void = false;  // Too little is known to give figures, so none may place a threshold.
    int keyframes = 0;
    int revisits = 0;
    std::vector<OperatingPoint> curve;  // one point for each distinct distance, rising
    OperatingPoint best_f1;             // the strictest threshold with the highest F1
    OperatingPoint full_precision;      // the loosest threshold with no false loop
    double strict_max_f1 = 0;           // differs from best_f1 only under lenient recall
    double auc = 0;
    std::vector<double> recall_at_n;  // [0] is Recall@1
    double recall_at_1_percent = 0;

    // Over the queries whose best match is true; none where the method gives no such value.
    std::optional<Spread> translation_error_m;
    std::optional<Spread> rotation_error_deg;
    std::optional<double> pose_success_rate;  // within 2 m and 5°
    std::optional<double> yaw_success_rate;
    std::optional<double> translation_success_rate;

    /// FreSCo's success rate: the share that 3-D registration aligns with a mean squared error of
    /// at most 1.5 m². None unless the matches were verified.
    std::optional<double> mse_success_rate;

    /// The share of revisits placed within 3 m and 3°, through whichever match.
    double localised_rate = 0;

    OperatingPoint at(double threshold) const;

    /// Returns the point at a threshold of 0, or at a lower one if distances are negative.
    OperatingPoint accepting_nothing() const;

    /// The curve, less the inner points of each stretch in which recall stands still.
    std::vector<OperatingPoint> corners() const;
};

/// Under lenient recall, a revisit that gets a false loop no longer counts as a revisit.
Metrics compute_metrics(const std::vector<Loop>& loops, bool lenient_recall = false,
                        Score score = Score::raw);

}  // namespace loopscope
