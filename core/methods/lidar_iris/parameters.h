#pragma once

#include "core/base/parameter.h"

namespace loopscope::lidar_iris {

inline const Parameter<double> kRange{{
    .name = "lidar-iris.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 80.0,
    .min = 4,
    .max = 250,
    .help = "The radius of the outermost ring.",
}};

inline const Parameter<int> kRings{{
    .name = "lidar-iris.rings",
    .label = "Rings",
    .default_value = 80,
    .min = 4,
    .max = 160,
    .help = "The number of cells in range.",
}};

inline const Parameter<int> kSectors{{
    .name = "lidar-iris.sectors",
    .label = "Sectors",
    .default_value = 360,
    .min = 36,
    .max = 720,
    .help = "The number of cells in azimuth.",
}};

inline const Parameter<double> kFloor{{
    .name = "lidar-iris.floor_m",
    .label = "Lowest layer",
    .unit = "m",
    .default_value = -5.0,
    .min = -20,
    .max = 5,
    .help = "The top of the lowest of the eight height layers, measured from the sensor.",
}};

inline const Parameter<double> kLayer{{
    .name = "lidar-iris.layer_m",
    .label = "Layer height",
    .unit = "m",
    .default_value = 1.0,
    .min = 0.1,
    .max = 5,
    .help = "The height of each layer; the lowest and the highest are open-ended.",
}};

inline const Parameter<double> kWavelength{{
    .name = "lidar-iris.wavelength_deg",
    .label = "Wavelength",
    .unit = "°",
    .default_value = 18.0,
    .min = 4,
    .max = 90,
    .help = "The wavelength of the finest of the four Log-Gabor filters; each next one is 1.6 "
            "times as long.",
}};

inline const Parameter<int> kCandidates{{
    .name = "lidar-iris.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 20,
    .min = 1,
    .max = 500,
    .help =
        "This many keyframes with the nearest counts of bits in each ring are compared in full.",
}};

inline const Parameter<bool> kHalfTurn{{
    .name = "lidar-iris.half_turn",
    .label = "Try a half turn",
    .stage = Stage::compare,
    .default_value = true,
    .help = "Also tries the shifts 180° from the one that Fourier registration proposes.",
}};

inline const Parameter<double> kThreshold{{
    .name = "lidar-iris.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.3,
    .min = 0,
    .max = 1,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::lidar_iris
