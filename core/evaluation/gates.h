#pragma once

#include "core/evaluation/loop.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

// A gate turns a best match away whatever its distance. None of them reads a reference pose.

inline const Parameter<double> kGateOverlap{{
    .name = "gate.min_overlap",
    .label = "Min overlap",
    .stage = Stage::judge,
    .default_value = 0.0,
    .min = 0,
    .max = 1,
    .only_if = {&kRefine, true},
    .help = "Rejects a match if less than this share of the query's structure meets the match's "
            "after registration.",
}};

inline const Parameter<double> kGateFitness{{
    .name = "gate.max_fitness_m2",
    .label = "Max fitness",
    .unit = "m²",
    .stage = Stage::judge,
    .default_value = 0.0,
    .min = 0,
    .max = 100,
    .only_if = {&kRefine, true},
    .help = "Rejects a match whose PCL fitness, the mean squared distance over all points, is "
            "above this; 0 turns it off.",
}};

inline const Parameter<double> kGateOffset{{
    .name = "gate.max_offset_m",
    .label = "Max offset",
    .unit = "m",
    .stage = Stage::judge,
    .default_value = 0.0,
    .min = 0,
    .max = 100,
    .help = "Rejects a match whose estimated pose puts the query further away than this; 0 turns "
            "it off.",
}};

inline const Parameter<double> kGateOdometry{{
    .name = "gate.odometry_m",
    .label = "Max odometry gap",
    .unit = "m",
    .stage = Stage::judge,
    .default_value = 0.0,
    .min = 0,
    .max = 2000,
    .help = "Rejects a match that the odometry puts further away than this, which must allow for "
            "drift; 0 turns it off.",
}};

inline const Parameter<int> kGateAgreement{{
    .name = "gate.agreement",
    .label = "Temporal consistency",
    .unit = "frames",
    .stage = Stage::judge,
    .default_value = 0,
    .min = 0,
    .max = 100,
    .help = "Rejects a match unless the previous query's lies within this many keyframes of it; 0 "
            "turns it off.",
}};

inline const ParameterList kGateParameters = {&kGateOverlap, &kGateFitness, &kGateOffset,
                                              &kGateOdometry, &kGateAgreement};

/// The first gate that turns a match away. `previous` is the query before, if there is one.
std::optional<Rejection> rejection_of(const Loop& loop, const Loop* previous,
                                      const std::vector<int>& database,
                                      std::optional<double> apart_by_odometry_m,
                                      const ParameterValues& settings);

/// "gate.min_overlap rejects it: 0.31 against 0.5".
std::string describe_rejection(const Rejection& rejection, const ParameterValues& settings);

/// Sets each loop's rejection. `odometry` may be empty; `database` lists the scans that can be
/// matched.
void apply_gates(std::vector<Loop>& loops, const std::vector<int>& database,
                 const std::vector<Pose>& odometry, const ParameterValues& settings);

}  // namespace loopscope
