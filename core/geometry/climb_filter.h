#pragma once

#include <vector>

namespace loopscope {

/// Picks the lifts, stairs and ramps out of a sequence of steps. They are too steep for drift, and
/// too high for noise.
class ClimbFilter {
public:
    /// The least height of a climb.
    static constexpr double kMinHeightM = 1.5;

    /// Takes the next step. Returns the rises of the latest steps that have now turned out to be
    /// part of a climb, with this step's last.
    std::vector<double> add(double rise_m, double run_m);

private:
    double direction_ = 1;
    double excess_m_ = 0;  // The rise beyond the least slope, as in a CUSUM test.
    double height_m_ = 0;
    bool is_climbing_ = false;
    std::vector<double> pending_m_;
};

}  // namespace loopscope
