#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/evaluation/loop.h"

namespace loopscope {

/// False positives for each kilometre of new road, with a 95 % interval.
struct Forecast {
    double expected = 0;
    double low = 0;
    double high = 0;
    double map_km = 0;

    /// "0.10 (0 to 4.0)".
    std::string rates_text() const;

    /// "0.10 (0 to 4.0) false positives per km of new road, against a map of 3.7 km".
    std::string text() const;
};

/// How often a wrong best match scores under a threshold. The lowest wrong scores are fitted with a
/// tail, so the rate is known far below any that the drive has seen. docs/choose-a-threshold.md
/// gives the method.
class WrongMatches {
public:
    /// Returns nothing if there are too few wrong matches to fit.
    static std::optional<WrongMatches> fit(const std::vector<Loop>& loops, Score score);

    /// With a `map_km` of 0, the map is as long as the longest that the loops met.
    Forecast forecast(double threshold, double map_km) const;

    /// The threshold at which the tail gives this rate.
    double threshold_for(double per_km, double map_km) const;

    /// The threshold at which the tail's rate is e times lower.
    double step_below(double threshold) const { return from_scale(to_scale(threshold) - slope_); }

    /// The number of false positives that the loops' own road should hold.
    double expected_count(double threshold) const;

    /// The rate that was seen on the loops' own road.
    double seen_per_km(double threshold) const { return count_under(threshold) / road_km_; }

    double median_score() const { return scores_[scores_.size() / 2]; }

private:
    /// The rate grows with a power of the map's length L.
    struct Growth {
        double exponent = 0;
        double mean_factor = 1;  // This is the mean of L to that power, over the wrong matches.
    };

    void fit_growth(const std::vector<const Loop*>& wrong);
    double count_under(double threshold) const;
    double depth_of(double threshold) const;
    double growth_to(double map_km, const Growth& growth) const;
    double to_scale(double score) const;
    double from_scale(double scaled) const { return is_power_law_ ? std::exp(scaled) : scaled; }

    Score score_ = Score::raw;
    std::vector<double> scores_;  // These are sorted.
    double road_km_ = 0;
    std::size_t tail_ = 0;       // So many of the scores are in the tail.
    double tail_stretches_ = 0;  // They lie on so many separate stretches of road.
    bool is_power_law_ = false;
    double slope_ = 0;

    double longest_map_km_ = 0;
    Growth growth_;
    std::array<Growth, 2> growth_bounds_;
};

/// The forecast as a sentence, or why there is none.
std::string describe_forecast(const std::vector<Loop>& loops, Threshold threshold, double map_km);

}  // namespace loopscope
