#pragma once

#include "core/base/parameter.h"

namespace loopscope::fresco {

inline const Parameter<double> kRange{{
    .name = "fresco.range_m",
    .label = "BEV range",
    .unit = "m",
    .default_value = 112.0,
    .min = 4,
    .max = 250,
    .help = "The BEV covers this distance ahead, behind and to each side.",
}};

inline const Parameter<int> kBevSize{{
    .name = "fresco.bev_size",
    .label = "BEV size",
    .unit = "cells",
    .default_value = 224,
    .min = 16,
    .max = 512,
    .help = "The number of cells along each side of the BEV.",
}};

inline const Parameter<double> kTallest{{
    .name = "fresco.max_height_m",
    .label = "Height limit",
    .unit = "m",
    .default_value = 63.75,
    .min = 0.5,
    .max = 63.75,
    .help =
        "Taller structure counts as this tall; how much of it a sensor sees depends on where the "
        "sensor stands.",
}};

inline const Parameter<int> kFftSize{{
    .name = "fresco.fft_size",
    .label = "FFT size",
    .unit = "cells",
    .default_value = 101,
    .min = 16,
    .max = 512,
    .help = "A larger BEV is shrunk to this size before its Fourier transform.",
}};

inline const Parameter<int> kCrop{{
    .name = "fresco.crop",
    .label = "Highest frequency",
    .unit = "cycles",
    .default_value = 20,
    .min = 3,
    .max = 100,
    .help = "The FBEV keeps waves with up to this many cycles across the BEV, and at most half the "
            "FFT size.",
}};

inline const Parameter<double> kSmoothing{{
    .name = "fresco.smoothing",
    .label = "FBEV smoothing",
    .unit = "cells",
    .default_value = 1.0,
    .min = 0,
    .max = 4,
    .help = "The σ of the Gaussian that smooths the FBEV's magnitudes; 0 turns it off.",
}};

inline const Parameter<int> kRings{{
    .name = "fresco.rings",
    .label = "Rings",
    .default_value = 20,
    .min = 3,
    .max = 100,
    .help = "The number of frequencies sampled, from zero to the highest.",
}};

inline const Parameter<int> kAngles{{
    .name = "fresco.angles",
    .label = "Angles in 180°",
    .default_value = 60,
    .min = 8,
    .max = 180,
    .help = "The number of directions sampled in half a turn; the other half repeats them.",
}};

inline const Parameter<int> kCandidates{{
    .name = "fresco.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 20,
    .min = 1,
    .max = 500,
    .help = "This many keyframes with the nearest keys are compared in full.",
}};

inline const Parameter<double> kCosineWeight{{
    .name = "fresco.cosine_weight",
    .label = "Row-cosine weight",
    .stage = Stage::compare,
    .default_value = 300.0,
    .min = 0,
    .max = 2000,
    .help = "The distance is the larger of the mean L1 difference and this times the row-cosine "
            "distance; 0 turns the check off.",
}};

inline const Parameter<double> kTopShare{{
    .name = "fresco.top_share",
    .label = "Highest share kept",
    .stage = Stage::pose,
    .default_value = 0.2,
    .min = 0.05,
    .max = 1,
    .help =
        "The compact 2-D cloud takes this share of the points in each 20 m cell, highest first.",
}};

inline const Parameter<double> kCompactVoxel{{
    .name = "fresco.compact_voxel_m",
    .label = "2-D voxel",
    .unit = "m",
    .stage = Stage::pose,
    .default_value = 0.2,
    .min = 0.05,
    .max = 2,
    .help = "The compact 2-D cloud keeps one point in each square of this side.",
}};

inline const Parameter<int> kNicpIterations{{
    .name = "fresco.nicp_iterations",
    .label = "NICP iterations",
    .stage = Stage::pose,
    .default_value = 10,
    .min = 1,
    .max = 200,
    .help = "The most steps that the 2-D alignment takes from each yaw guess.",
}};

inline const Parameter<double> kNicpReach{{
    .name = "fresco.nicp_reach_m",
    .label = "NICP pairing limit",
    .unit = "m",
    .stage = Stage::pose,
    .default_value = 10.0,
    .min = 0.5,
    .max = 50,
    .help = "The 2-D alignment does not pair points further apart than this.",
}};

inline const Parameter<bool> kNicpRobust{{
    .name = "fresco.nicp_robust",
    .label = "Robust NICP",
    .stage = Stage::pose,
    .default_value = false,
    .help =
        "Fades out distant pairs, and picks between the two yaws by their inliers and not by mean "
        "squared error.",
}};

inline const Parameter<double> kThreshold{{
    .name = "fresco.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.22,
    .min = 0,
    .max = 100,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::fresco
