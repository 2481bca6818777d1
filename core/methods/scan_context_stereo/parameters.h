#pragma once

#include "core/methods/fusion.h"

namespace loopscope::scan_context_stereo {

inline const Parameter<double> kRange{{
    .name = "scan-context-stereo.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 45.0,
    .min = 4,
    .max = 250,
    .help = "Points within this distance of the sensor are used, and the outermost ring ends this "
            "far from their centroid.",
}};

inline const Parameter<int> kRings{{
    .name = "scan-context-stereo.rings",
    .label = "Rings",
    .default_value = 20,
    .min = 2,
    .max = 120,
    .help = "The number of cells in range.",
}};

inline const Parameter<int> kSectors{{
    .name = "scan-context-stereo.sectors",
    .label = "Sectors",
    .default_value = 60,
    .min = 8,
    .max = 360,
    .help = "The number of cells in azimuth, which is also the number of yaws tried.",
}};

inline const Parameter<bool> kMirror{{
    .name = "scan-context-stereo.mirror",
    .label = "Try mirrored",
    .stage = Stage::compare,
    .default_value = true,
    .help = "Also compares with the sectors in reverse order, in case PCA has turned one scan "
            "upside down.",
}};

inline const FusionParameters kFusion("scan-context-stereo");

inline const Parameter<double> kThreshold{{
    .name = "scan-context-stereo.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = -10.0,
    .min = -1000,
    .max = 1000,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::scan_context_stereo
