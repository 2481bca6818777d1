#pragma once

#include "core/methods/fusion.h"

namespace loopscope::m2dp {

inline const Parameter<std::string> kVariant{{
    .name = "m2dp.variant",
    .label = "Variant",
    .default_value = "stereo",
    .choices = {"stereo", "original"},
    .help = "Mo and Sattar's version, or the original, which has other planes and rings, no sign "
            "versions and no intensity.",
}};

inline const Condition kIfStereo{&kVariant, "stereo"};

inline const Parameter<double> kRange{{
    .name = "m2dp.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 45.0,
    .min = 4,
    .max = 250,
    .help = "Points within this distance of the sensor are used; the stereo variant's rings end "
            "here too.",
}};

inline const Parameter<int> kAzimuths{{
    .name = "m2dp.azimuths",
    .label = "Plane azimuths",
    .default_value = 4,
    .min = 1,
    .max = 12,
    .help = "The number of azimuths of the planes' normals.",
}};

inline const Parameter<int> kElevations{{
    .name = "m2dp.elevations",
    .label = "Plane elevations",
    .default_value = 16,
    .min = 1,
    .max = 32,
    .help = "The number of elevations at each azimuth.",
}};

inline const Parameter<int> kRings{{
    .name = "m2dp.rings",
    .label = "Rings",
    .default_value = 8,
    .min = 1,
    .max = 32,
    .help = "The number of rings on each plane.",
}};

inline const Parameter<int> kSectors{{
    .name = "m2dp.sectors",
    .label = "Sectors",
    .default_value = 16,
    .min = 2,
    .max = 64,
    .help = "The number of sectors on each plane.",
}};

inline const Parameter<bool> kCollapsedPlane{{
    .name = "m2dp.collapsed_plane",
    .label = "Collapsed plane",
    .default_value = false,
    .only_if = kIfStereo,
    .help = "Keeps a flaw of the authors' program: the level plane has no axes, and piles all "
            "points into one cell.",
}};

inline const Parameter<std::string> kPairs{{
    .name = "m2dp.version_pairs",
    .label = "Version pairs",
    .stage = Stage::compare,
    .default_value = "1x4",
    .choices = {"1x4", "4x4"},
    .only_if = kIfStereo,
    .help = "The query's first sign version meets the match's four, as in the paper, or all four "
            "do, as in the authors' program.",
}};

inline const FusionParameters kFusion("m2dp", kIfStereo);

inline const Parameter<double> kThreshold{{
    .name = "m2dp.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = -6.0,
    .min = -1000,
    .max = 1000,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::m2dp
