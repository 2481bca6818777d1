#pragma once

#include <vector>

#include "core/mapping/consistency/cycle.h"
#include "core/mapping/consistency/place_scale.h"

namespace loopscope {

/// How likely each of a few kinds of drift is, given the loops that are confirmed so far.
class DriftBelief {
public:
    /// An odometry that no scans have checked may also turn steadily by a great deal.
    DriftBelief(bool is_matched, PlaceScale scale);

    /// Takes the steady drift of the heading, as far as it is known, out of a prediction and its
    /// error. The other functions expect that to be done. `T_world_match` is in the chain's world.
    void correct(Cycle& cycle, const Pose& T_world_match) const;

    /// The natural logarithm of the likelihood of this error if the loop is true, over that if it
    /// is false.
    double evidence_of(const Cycle& cycle) const;

    /// The chain has been bent by this much, so its steady drift is that much less.
    void follow_bend(double rad_per_m) { steady_rad_per_m_ -= rad_per_m; }

    /// Takes in a true loop.
    void update(const Cycle& cycle);

    /// No drift that is still possible explains the error in the plane.
    bool rules_out(const Cycle& cycle) const;

    const Drift& likeliest() const;

    /// The drift under which this loop, if it is true, is likeliest.
    const Drift& likeliest_with(const Cycle& cycle) const;

private:
    struct Hypothesis {
        Drift drift;
        double log_probability = 0;
    };

    PlaceScale scale_;
    std::vector<Hypothesis> hypotheses_;
    double steady_rad_per_m_ = 0;  // Each hypothesis holds the deviation of this estimate.
    bool is_measured_ = false;
};

}  // namespace loopscope
