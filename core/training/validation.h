#pragma once

#include "core/methods/disco/network.h"
#include "core/training/examples.h"

namespace loopscope::training {

/// How a network does so far.
struct Validation {
    /// The Recall@1 of held-out scans, turned at random, against other held-out scans and a sample
    /// of the training ones.
    double recall_at_1 = 0;
    double median_yaw_error_deg = 0;  // where the place is right

    /// A row for each of that sample: its number, then those of the other places that look most
    /// like it; −1 where there are too few.
    Image hard_negatives;
};

/// `step` picks the sample.
Validation validate_network(const Examples& examples, const disco::Network& network,
                            const ParameterValues& settings, int step, const Job& job);

}  // namespace loopscope::training
