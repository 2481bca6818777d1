#pragma once

#include "core/base/job.h"
#include "core/methods/disco/polar_input.h"
#include "core/project/project.h"

namespace loopscope::training {

/// One scan to learn from. Its pose gives the labels, and is never shown to the network.
struct Example {
    Cloud points;  // standing on z = 0
    Pose2 T_world_scan;
    int world = 0;  // poses can be compared only within one
    disco::InputGrid grid;

    /// Infinite between worlds.
    double distance_m(const Example& other) const;
};

struct Examples {
    std::vector<Example> all;
    std::vector<int> training;
    std::vector<int> validation;  // each is over `train.negative_m` from all of those
    std::string origin;           // "kitti-06 (1,101 scans)"
    std::vector<std::string> warnings;
};

/// The values of a training run, which do not depend on any scan: defaults, then the preset, then
/// the user's.
ParameterValues settings_of(const UserConfig& user_config);

/// Takes examples from the project's drives, if its path is not empty, and from `train.towns`.
/// Throws InputError or UsageError.
Examples gather_examples(const Project& project, Job& job);

/// Fills the two lists.
void split_by_place(Examples& examples, const ParameterValues& settings);

}  // namespace loopscope::training
