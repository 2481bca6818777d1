#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/config/user_config.h"
#include "core/evaluation/metrics.h"

namespace loopscope {

/// What a threshold, and a search, should achieve.
class Goal {
public:
    /// This is the accept rule, or accept.goal while the threshold is fixed.
    explicit Goal(const ParameterValues& settings);

    /// The strictest of the points that meet the goal best.
    OperatingPoint best_point(const Metrics& metrics) const;

    /// Higher is better, and 1 is perfect. Under a precision goal it is the recall, less ten true
    /// loops for each false one beyond those allowed.
    double score(const OperatingPoint& point) const;

    /// "recall at a precision of 0.99".
    std::string text() const;

    bool is_max_f1() const { return rule_ == "max-f1"; }
    bool allows_no_false_loop() const {
        return rule_ != "max-f1" && rule_ != "cost" && precision_ == 1;
    }

    /// False only if the point has more false loops than the goal allows.
    bool is_met(const OperatingPoint& point) const;

private:
    std::string rule_;
    double precision_;
    double false_cost_;
};

/// How near a threshold is to trouble.
struct Margin {
    std::optional<double> to_false_loop;  // up to the nearest false loop that is not accepted
    int false_query = -1;

    /// A twentieth of the way from the typical right match to the typical wrong one, and what a
    /// move that far does.
    double step = 0;
    int false_if_looser = 0;
    int lost_if_stricter = 0;
    bool is_cliff = false;

    std::string text() const;

    /// The warning is empty unless the threshold is at a cliff.
    std::string warning() const;
};

Margin margin_at(const std::vector<Loop>& loops, Threshold threshold);

}  // namespace loopscope
