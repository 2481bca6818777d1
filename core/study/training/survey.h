#pragma once

#include "core/methods/disco/network.h"
#include "core/study/training/examples.h"

namespace loopscope::training {

/// How a network does so far.
struct Survey {
    /// Of held-out scans, turned at random, against other held-out scans and a sample of the
    /// training ones.
    double recall_at_1 = 0;
    double median_yaw_error_deg = 0;  // where the place is right

    /// A row for each of that sample: its number, then those of the other places that look most
    /// like it; −1 where there are too few.
    Image look_alikes;
};

/// `step` picks the sample.
Survey survey(const Examples& examples, const disco::Network& network, const Settings& settings,
              int step, const Job& job);

}  // namespace loopscope::training
