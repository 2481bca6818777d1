#pragma once

#include "core/base/parameter.h"

namespace loopscope::bvmatch {

inline const Parameter<double> kRange{{
    .name = "bvmatch.range_m",
    .label = "Image range",
    .unit = "m",
    .default_value = 50.0,
    .min = 4,
    .max = 150,
    .help =
        "The image covers this distance ahead, behind and to each side, up to 640 cells across.",
}};

inline const Parameter<double> kCell{{
    .name = "bvmatch.cell_m",
    .label = "Cell size",
    .unit = "m",
    .default_value = 0.4,
    .min = 0.05,
    .max = 2,
    .help = "The side of a voxel and of a pixel; a pixel counts the occupied voxels above it.",
}};

inline const Parameter<int> kFastThreshold{{
    .name = "bvmatch.fast_threshold",
    .label = "FAST threshold",
    .default_value = 10,
    .min = 1,
    .max = 200,
    .help = "A keypoint must differ from its surroundings by this many grey levels of 255.",
}};

inline const Parameter<int> kKeypoints{{
    .name = "bvmatch.keypoints",
    .label = "Max keypoints",
    .default_value = 3000,
    .min = 20,
    .max = 3000,
    .help = "Only this many of the strongest keypoints are kept.",
}};

inline const Parameter<int> kScales{{
    .name = "bvmatch.scales",
    .label = "Filter scales",
    .default_value = 4,
    .min = 1,
    .max = 6,
    .help = "The number of Log-Gabor wavelengths, from 3 cells up in steps of 1.6 times.",
}};

inline const Parameter<int> kOrientations{{
    .name = "bvmatch.orientations",
    .label = "Orientations",
    .default_value = 6,
    .min = 3,
    .max = 8,
    .help = "The number of filter directions in 180°, and of bins in each histogram.",
}};

inline const Parameter<bool> kHalfSteps{{
    .name = "bvmatch.half_steps",
    .label = "Half steps",
    .default_value = false,
    .help = "Filters at twice as many directions and merges them in pairs, as the authors' program "
            "does, so patches are turned more exactly.",
}};

inline const Parameter<double> kLeastResponse{{
    .name = "bvmatch.min_response",
    .label = "Min response",
    .default_value = 0.1,
    .min = 0,
    .max = 50,
    .help = "A pixel whose strongest response is no more than this has no orientation, and is not "
            "counted.",
}};

inline const Parameter<bool> kWeighted{{
    .name = "bvmatch.weighted",
    .label = "Weigh by response",
    .default_value = false,
    .help = "Strong responses count for more in a keypoint's dominant orientation, as in the "
            "authors' program.",
}};

inline const Parameter<int> kPatch{{
    .name = "bvmatch.patch",
    .label = "Patch size",
    .unit = "cells",
    .default_value = 96,
    .min = 24,
    .max = 192,
    .help = "The side of the patch round a keypoint, which is cut into 6 × 6 squares.",
}};

inline const Parameter<std::string> kVocabularyFile{{
    .name = "bvmatch.vocabulary",
    .label = "Vocabulary",
    .default_value = "",
    .help = "A saved vocabulary; with none, one is learnt from the open drive's scans.",
}};

inline const Parameter<int> kWords{{
    .name = "bvmatch.words",
    .label = "Max words",
    .default_value = 10'000,
    .min = 8,
    .max = 20'000,
    .only_if = {&kVocabularyFile, ""},
    .help =
        "A learnt vocabulary has this many words, or one for every ten features if that is fewer.",
}};

inline const Parameter<double> kCountPower{{
    .name = "bvmatch.count_power",
    .label = "Word-count power",
    .default_value = 1.0,
    .min = 0,
    .max = 1,
    .help = "Word counts are raised to this power; below 1, a hedge that repeats one word counts "
            "for less.",
}};

inline const Parameter<int> kCandidates{{
    .name = "bvmatch.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 1,
    .min = 1,
    .max = 50,
    .help = "This many keyframes with the most alike words are scored; more than one helps only "
            "when inliers are the score.",
}};

inline const Parameter<std::string> kScore{{
    .name = "bvmatch.score",
    .label = "Score by",
    .stage = Stage::compare,
    .default_value = "words",
    .choices = {"words", "inliers"},
    .help = "The distance is that between the TF-IDF vectors, as in the paper, or 1 − the share of "
            "keypoints that RANSAC aligns closely.",
}};

inline const Parameter<double> kInlier{{
    .name = "bvmatch.inlier_m",
    .label = "Inlier limit",
    .unit = "m",
    .stage = Stage::compare,
    .default_value = 2.0,
    .min = 0.1,
    .max = 10,
    .help = "RANSAC counts a match as an inlier if the pose brings its two ends this near.",
}};

inline const Parameter<int> kDraws{{
    .name = "bvmatch.draws",
    .label = "RANSAC draws",
    .stage = Stage::compare,
    .default_value = 10'000,
    .min = 10,
    .max = 100'000,
    .help =
        "RANSAC draws at most this many pairs of matches, and stops once a better fit is unlikely.",
}};

inline const Parameter<int> kSeed{{
    .name = "bvmatch.seed",
    .label = "RANSAC seed",
    .stage = Stage::compare,
    .default_value = 1,
    .min = 0,
    .max = 1000,
    .help = "The seed of RANSAC's random draws; a pose that changes with it is not to be trusted.",
}};

inline const Parameter<double> kThreshold{{
    .name = "bvmatch.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 1.0,
    .min = 0,
    .max = 1.5,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::bvmatch
