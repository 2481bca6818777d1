#pragma once

#include "core/base/parameter.h"

namespace loopscope::ring {

inline const Parameter<std::string> kVariant{{
    .name = "ring.variant",
    .label = "Variant",
    .default_value = "ti-ring",
    .choices = {"ti-ring", "plain"},
    .help = "TI-RING compares the spectra of the sinogram's rows, which ignore translation; plain "
            "compares the sinograms themselves.",
}};

inline const Parameter<double> kRange{{
    .name = "ring.range_m",
    .label = "BEV range",
    .unit = "m",
    .default_value = 70.0,
    .min = 4,
    .max = 250,
    .help = "The radius of the disc that the sinogram covers.",
}};

inline const Parameter<int> kBevSize{{
    .name = "ring.bev_size",
    .label = "BEV size",
    .unit = "cells",
    .default_value = 120,
    .min = 16,
    .max = 320,
    .help = "The number of cells along each side of the BEV, and of offsets in the sinogram.",
}};

inline const Parameter<double> kCeiling{{
    .name = "ring.max_height_m",
    .label = "Height limit",
    .unit = "m",
    .default_value = 11.8,
    .min = 0.5,
    .max = 50,
    .help = "Points higher than this above the ground are left out of the BEV.",
}};

inline const Parameter<int> kLayers{{
    .name = "ring.layers",
    .label = "Height layers",
    .default_value = 1,
    .min = 1,
    .max = 24,
    .help = "A BEV cell counts how many of these layers, from the ground to the height limit, hold "
            "a point; 1 gives a binary image.",
}};

inline const Parameter<int> kAngles{{
    .name = "ring.angles",
    .label = "Angles in 180°",
    .default_value = 60,
    .min = 8,
    .max = 180,
    .help = "The number of directions in half a turn; the other half of the sinogram mirrors them.",
}};

inline const Parameter<double> kExponent{{
    .name = "ring.exponent",
    .label = "Exponent",
    .default_value = 1.0,
    .min = 0.1,
    .max = 1,
    .help = "Values are raised to this power before comparing; below 1, long walls and low "
            "frequencies dominate less.",
}};

inline const Parameter<double> kWhitening{{
    .name = "ring.whitening",
    .label = "Whitening",
    .default_value = 0.0,
    .min = 0,
    .max = 1,
    .help = "This share of each frequency's mean over the angles is subtracted, since that mean is "
            "much the same for all places.",
}};

inline const Parameter<bool> kSharpen{{
    .name = "ring.sharpen",
    .label = "Sharpen rows",
    .stage = Stage::pose,
    .default_value = false,
    .help = "Takes the broad outline off each row before finding its shift; that outline follows "
            "the sensor, and pulls shifts towards zero.",
}};

inline const Parameter<double> kInlier{{
    .name = "ring.inlier_cells",
    .label = "Inlier limit",
    .unit = "cells",
    .stage = Stage::pose,
    .default_value = 1.0,
    .min = 0.2,
    .max = 100,
    .help = "A row whose shift is further than this from the sinusoid is left out of the least "
            "squares.",
}};

inline const Parameter<int> kExhaustiveUpTo{{
    .name = "ring.exhaustive_up_to",
    .label = "Exhaustive up to",
    .stage = Stage::shortlist,
    .default_value = 5000,
    .min = 0,
    .max = 1'000'000,
    .help =
        "A larger database is searched by keys, which takes logarithmic time but may miss a place.",
}};

inline const Parameter<double> kThreshold{{
    .name = "ring.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.146,
    .min = 0,
    .max = 2,
    .help = "A best match is accepted as a loop closure if 1 − its correlation is at most this.",
}};

}  // namespace loopscope::ring
