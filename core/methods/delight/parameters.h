#pragma once

#include "core/base/parameter.h"

namespace loopscope::delight {

inline const Parameter<double> kRange{{
    .name = "delight.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 45.0,
    .min = 4,
    .max = 250,
    .help = "Points within this distance of the sensor are used.",
}};

inline const Parameter<double> kInner{{
    .name = "delight.inner_m",
    .label = "Inner sphere",
    .unit = "m",
    .default_value = 10.0,
    .min = 1,
    .max = 100,
    .help =
        "This sphere about the centroid parts the eight inner regions from the eight outer ones.",
}};

inline const Parameter<int> kBins{{
    .name = "delight.bins",
    .label = "Bins",
    .default_value = 256,
    .min = 2,
    .max = 256,
    .help = "The number of bins in each region's histogram.",
}};

inline const Parameter<double> kFullScale{{
    .name = "delight.full_scale",
    .label = "Full scale",
    .default_value = 256.0,
    .min = 0.01,
    .max = 65536,
    .help =
        "The histograms span the intensities from 0 to this; brighter points go in the last bin.",
}};

inline const Parameter<double> kThreshold{{
    .name = "delight.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 2.0,
    .min = 0,
    .max = 10000,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::delight
