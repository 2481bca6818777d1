#pragma once

#include "core/base/parameter.h"

namespace loopscope::scan_context {

inline const Parameter<double> kRange{{
    .name = "scan-context.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 80.0,
    .min = 4,
    .max = 250,
    .help = "The radius of the outermost ring.",
}};

inline const Parameter<int> kRings{{
    .name = "scan-context.rings",
    .label = "Rings",
    .default_value = 20,
    .min = 2,
    .max = 120,
    .help = "The number of cells in range; wider rings forgive a larger offset.",
}};

inline const Parameter<int> kSectors{{
    .name = "scan-context.sectors",
    .label = "Sectors",
    .default_value = 60,
    .min = 8,
    .max = 360,
    .help = "The number of cells in azimuth, which is also the number of yaws tried.",
}};

inline const Parameter<double> kVoxel{{
    .name = "scan-context.voxel_m",
    .label = "Voxel",
    .unit = "m",
    .default_value = 0.0,
    .min = 0,
    .max = 2,
    .help = "The scan is first thinned to the mean of each cube of this size; 0 turns it off.",
}};

inline const Parameter<int> kCandidates{{
    .name = "scan-context.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 10,
    .min = 1,
    .max = 500,
    .help = "This many keyframes with the nearest ring keys are compared in full.",
}};

inline const Parameter<double> kSearchRatio{{
    .name = "scan-context.search_ratio",
    .label = "Shifts searched",
    .stage = Stage::compare,
    .default_value = 1.0,
    .min = 0,
    .max = 1,
    .help = "The share of all shifts that is scored, about the one that aligns the sectors' mean "
            "heights best.",
}};

inline const Parameter<double> kThreshold{{
    .name = "scan-context.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.13,
    .min = 0,
    .max = 2,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::scan_context
