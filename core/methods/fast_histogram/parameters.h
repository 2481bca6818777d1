#pragma once

#include "core/base/parameter.h"

namespace loopscope::fast_histogram {

inline const Parameter<std::string> kMeasure{{
    .name = "fast-histogram.measure",
    .label = "Measure",
    .default_value = "range",
    .choices = {"range", "height"},
    .help =
        "What is counted: each point's distance from the sensor, or its height above the ground.",
}};

inline const Parameter<double> kRange{{
    .name = "fast-histogram.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 80.0,
    .min = 4,
    .max = 250,
    .help = "Points within this distance of the sensor are counted.",
}};

inline const Parameter<double> kCeiling{{
    .name = "fast-histogram.ceiling_m",
    .label = "Ceiling",
    .unit = "m",
    .default_value = 10.0,
    .min = 1,
    .max = 50,
    .only_if = {&kMeasure, "height"},
    .help = "The top of the last bin; points above it, or below the ground, go in the end bins.",
}};

inline const Parameter<int> kBins{{
    .name = "fast-histogram.bins",
    .label = "Bins",
    .default_value = 100,
    .min = 2,
    .max = 500,
    .help = "The number of bins.",
}};

inline const Parameter<double> kThreshold{{
    .name = "fast-histogram.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.005,
    .min = 0,
    .max = 1,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::fast_histogram
