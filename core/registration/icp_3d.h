#pragma once

#include "core/base/parameter.h"
#include "core/registration/fit_quality.h"

namespace loopscope {

inline const Parameter<bool> kRefine{{
    .name = "refine.enabled",
    .label = "Verify every match",
    .stage = Stage::verify,
    .default_value = false,
    .help = "Registers every best match in 3-D, which refines its pose and measures its overlap "
            "but is slow; the selected pair can be refined without it.",
}};

inline const Parameter<std::string> kRefineMethod{{
    .name = "refine.method",
    .label = "Registration",
    .stage = Stage::verify,
    .default_value = "icp",
    .choices = {"icp", "gicp", "fast-gicp"},
    .help = "PCL's point-to-point ICP, PCL's generalised ICP, or Loopscope's own generalised ICP, "
            "which is much faster.",
}};

inline const Parameter<std::string> kRefineStart{{
    .name = "refine.start",
    .label = "Start from",
    .stage = Stage::verify,
    .default_value = "estimate",
    .choices = {"estimate", "identity"},
    .help = "ICP starts from the method's pose, or from identity as in SC-LIO-SAM, which loses "
            "reverse revisits.",
}};

inline const Parameter<double> kRefineVoxel{{
    .name = "refine.voxel_m",
    .label = "ICP voxel",
    .unit = "m",
    .stage = Stage::verify,
    .default_value = 0.2,
    .min = 0.05,
    .max = 2,
    .help = "Both clouds are thinned to one point in each cube of this side.",
}};

inline const Parameter<double> kRefineReach{{
    .name = "refine.reach_m",
    .label = "ICP pairing limit",
    .unit = "m",
    .stage = Stage::verify,
    .default_value = 1.0,
    .min = 0.1,
    .max = 150,
    .help = "Points further apart than this are not paired.",
}};

inline const Parameter<int> kRefineIterations{{
    .name = "refine.iterations",
    .label = "ICP iterations",
    .stage = Stage::verify,
    .default_value = 100,
    .min = 1,
    .max = 500,
    .help = "ICP stops after this many steps, or sooner when it has settled.",
}};

inline const ParameterList kRefineParameters = {&kRefine,      &kRefineMethod, &kRefineStart,
                                                &kRefineVoxel, &kRefineReach,  &kRefineIterations};

/// A registered pair with all figures of its fit.
struct IcpResult {
    Pose T_target_source;
    bool converged = false;  // If it is false, the pose is the guess.
    FitQuality fit;
};

}  // namespace loopscope
