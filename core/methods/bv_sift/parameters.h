#pragma once

#include "core/base/parameter.h"

namespace loopscope::bv_sift {

inline const Parameter<double> kRange{{
    .name = "bv-sift.range_m",
    .label = "Image range",
    .unit = "m",
    .default_value = 50.0,
    .min = 4,
    .max = 150,
    .help =
        "The image covers this distance ahead, behind and to each side, up to 640 cells across.",
}};

inline const Parameter<double> kCell{{
    .name = "bv-sift.cell_m",
    .label = "Cell size",
    .unit = "m",
    .default_value = 0.4,
    .min = 0.05,
    .max = 2,
    .help = "The side of a voxel and of a pixel; a pixel counts the occupied voxels above it.",
}};

inline const Parameter<double> kContrast{{
    .name = "bv-sift.contrast",
    .label = "Contrast threshold",
    .default_value = 0.04,
    .min = 0.005,
    .max = 0.2,
    .help = "SIFT drops keypoints whose difference of Gaussians is weaker than this.",
}};

inline const Parameter<int> kKeypoints{{
    .name = "bv-sift.keypoints",
    .label = "Max keypoints",
    .default_value = 3000,
    .min = 20,
    .max = 3000,
    .help = "Only this many of the strongest keypoints are kept.",
}};

inline const Parameter<std::string> kVocabularyFile{{
    .name = "bv-sift.vocabulary",
    .label = "Vocabulary",
    .default_value = "",
    .help = "A saved vocabulary; with none, one is learnt from the open drive's scans.",
}};

inline const Parameter<int> kWords{{
    .name = "bv-sift.words",
    .label = "Max words",
    .default_value = 3000,
    .min = 8,
    .max = 20'000,
    .only_if = {&kVocabularyFile, ""},
    .help =
        "A learnt vocabulary has this many words, or one for every ten features if that is fewer.",
}};

inline const Parameter<int> kCandidates{{
    .name = "bv-sift.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 4,
    .min = 1,
    .max = 50,
    .help = "This many keyframes with the most alike words are verified by RANSAC.",
}};

inline const Parameter<double> kInlier{{
    .name = "bv-sift.inlier_m",
    .label = "Inlier limit",
    .unit = "m",
    .stage = Stage::compare,
    .default_value = 2.0,
    .min = 0.1,
    .max = 10,
    .help = "RANSAC counts a match as an inlier if the pose brings its two ends this near.",
}};

inline const Parameter<double> kThreshold{{
    .name = "bv-sift.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.86,
    .min = 0,
    .max = 1,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::bv_sift
