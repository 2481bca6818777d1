#pragma once

#include <cmath>
#include <string>
#include <string_view>

namespace loopscope {

/// What a threshold is applied to. Under both, a smaller value is a better match.
enum class Score { raw, relative };

/// "raw" or "relative".
std::string_view score_name(Score score);

/// "distance" or "relative score".
std::string_view score_noun(Score score);

struct Threshold {
    Threshold() = default;

    /// A plain number is a raw distance, as in the papers.
    Threshold(double limit, Score of_score = Score::raw) : value(limit), score(of_score) {}

    bool operator==(const Threshold&) const = default;

    /// "0.13", or "0.62 on the relative score".
    std::string text() const;

    double value = 0;
    Score score = Score::raw;
};

/// A scan that a query's best match is measured against.
struct Denominator {
    int scan = -1;  // This is −1 if there is none.
    double distance = HUGE_VAL;
};

/// The best distance over the smaller of two others. docs/choose-a-threshold.md gives the method.
struct RelativeScore {
    double value = HUGE_VAL;  // This is infinite if there is nothing to measure against.
    Denominator other_place;
    /// This is a little way back along the query's own road. Against a map drive, it is a little
    /// way from the match.
    Denominator same_road;

    bool is_known() const { return std::isfinite(value); }
};

}  // namespace loopscope
