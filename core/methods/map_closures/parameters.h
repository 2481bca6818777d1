#pragma once

#include "core/methods/offset_limit.h"

namespace loopscope::map_closures {

inline const Parameter<double> kRange{{
    .name = "map-closures.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 100.0,
    .min = 4,
    .max = 200,
    .help = "The density image reaches this far from the sensor.",
}};

inline const Parameter<double> kCell{{
    .name = "map-closures.cell_m",
    .label = "Pixel",
    .unit = "m",
    .default_value = 0.5,
    .min = 0.05,
    .max = 2,
    .help = "The side of a pixel of the density image.",
}};

inline const Parameter<double> kDensity{{
    .name = "map-closures.min_density",
    .label = "Min density",
    .default_value = 0.05,
    .min = 0,
    .max = 0.5,
    .help = "A pixel with at most this share of the fullest one's points is cleared, which removes "
            "the ground.",
}};

inline const Parameter<int> kFeatures{{
    .name = "map-closures.features",
    .label = "Max features",
    .default_value = 500,
    .min = 20,
    .max = 2000,
    .help = "Only this many of the strongest ORB features are kept.",
}};

inline const Parameter<int> kFastThreshold{{
    .name = "map-closures.fast_threshold",
    .label = "FAST threshold",
    .default_value = 35,
    .min = 1,
    .max = 200,
    .help = "A feature must differ from its surroundings by this many grey levels of 255.",
}};

inline const Parameter<int> kSelfSimilarity{{
    .name = "map-closures.self_similarity",
    .label = "Drop twins within",
    .unit = "bits",
    .default_value = 35,
    .min = 0,
    .max = 80,
    .help = "A feature this like another of its own image is dropped, since repeated structure "
            "gives false matches.",
}};

inline const Parameter<int> kHamming{{
    .name = "map-closures.hamming",
    .label = "Match within",
    .unit = "bits",
    .stage = Stage::shortlist,
    .default_value = 50,
    .min = 10,
    .max = 100,
    .help = "Two features match if fewer of their 256 bits than this differ.",
}};

inline const Parameter<int> kCandidates{{
    .name = "map-closures.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 20,
    .min = 1,
    .max = 200,
    .help = "This many keyframes with the most matches in the search tree are verified by RANSAC.",
}};

inline const OffsetLimit kOffset{"map-closures"};

inline const Parameter<double> kThreshold{{
    .name = "map-closures.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.49,
    .min = 0,
    .max = 2,
    .help = "A best match is accepted as a loop closure if its distance, which is 5 / (5 + "
            "inliers), is at most this.",
}};

/// The authors accept a loop closure with more inliers than this. The distance is ½ there.
constexpr double kEnoughInliers = 5;

}  // namespace loopscope::map_closures
