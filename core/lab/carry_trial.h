#pragma once

#include "core/lab/lab.h"

namespace loopscope::lab {

/// A threshold that is placed on the start of a drive, and then meets the rest of it.
struct CarryTrial {
    std::string label;
    std::string protocol;
    std::vector<Loop> loops;       // These are the queries that have a score.
    std::vector<double> travel_m;  // This is the travel up to each of them.
    double placed_until_m = 0;
    Threshold threshold;  // It lies just under the start's lowest wrong score.
    OperatingPoint on_the_rest;
};

/// Throws InputError if the start has no wrong match to place the threshold by.
CarryTrial try_carrying(Lab& lab, const State& state, Job& job);

}  // namespace loopscope::lab
