#pragma once

#include "core/base/parameter.h"

namespace loopscope::lidar_orb {

inline const Parameter<int> kColumns{{
    .name = "lidar-orb.columns",
    .label = "Image width",
    .unit = "px",
    .default_value = 1024,
    .min = 256,
    .max = 2048,
    .help = "The number of pixels in one turn of the range image; its pixels are square.",
}};

inline const Parameter<double> kTop{{
    .name = "lidar-orb.top_deg",
    .label = "Highest elevation",
    .unit = "°",
    .default_value = 20.0,
    .min = 1,
    .max = 60,
    .help = "The top of the image lies this far above the horizon.",
}};

inline const Parameter<double> kBottom{{
    .name = "lidar-orb.bottom_deg",
    .label = "Lowest elevation",
    .unit = "°",
    .default_value = 25.0,
    .min = 5,
    .max = 60,
    .help = "The bottom of the image lies this far below the horizon.",
}};

inline const Parameter<double> kFill{{
    .name = "lidar-orb.fill_deg",
    .label = "Fill gaps up to",
    .unit = "°",
    .default_value = 2.5,
    .min = 0,
    .max = 6,
    .help = "Gaps between returns up to this wide are interpolated, so that a sensor with few "
            "beams gives a whole image.",
}};

inline const Parameter<double> kSmoothing{{
    .name = "lidar-orb.smoothing",
    .label = "Smoothing",
    .unit = "px",
    .default_value = 0.0,
    .min = 0,
    .max = 3,
    .help = "The σ of a Gaussian blur, which evens out beams that differ in brightness.",
}};

inline const Parameter<bool> kUpright{{
    .name = "lidar-orb.upright",
    .label = "Upright descriptors",
    .default_value = false,
    .help = "Patches are not turned to their own orientation, which is mostly noise in the image "
            "of a level sensor.",
}};

inline const Parameter<int> kFastThreshold{{
    .name = "lidar-orb.fast_threshold",
    .label = "FAST threshold",
    .default_value = 20,
    .min = 1,
    .max = 200,
    .help = "A keypoint must differ from its surroundings by this many grey levels of 255.",
}};

inline const Parameter<int> kKeypoints{{
    .name = "lidar-orb.keypoints",
    .label = "Max keypoints",
    .default_value = 2500,
    .min = 50,
    .max = 4000,
    .help = "Only this many of the strongest ORB keypoints are kept.",
}};

inline const Parameter<bool> kOnGround{{
    .name = "lidar-orb.on_ground",
    .label = "Use the ground",
    .default_value = true,
    .help = "Allows keypoints on the ground. Road markings help, but uneven beams draw rings there "
            "that look alike everywhere.",
}};

inline const Parameter<std::string> kVocabularyFile{{
    .name = "lidar-orb.vocabulary",
    .label = "Vocabulary",
    .default_value = "",
    .help = "A saved vocabulary; with none, one is learnt from the open drive's scans.",
}};

inline const Parameter<int> kWords{{
    .name = "lidar-orb.words",
    .label = "Max words",
    .default_value = 1000,
    .min = 8,
    .max = 20'000,
    .only_if = {&kVocabularyFile, ""},
    .help =
        "A learnt vocabulary has this many words, or one for every ten features if that is fewer.",
}};

inline const Parameter<int> kVerified{{
    .name = "lidar-orb.verified_keypoints",
    .label = "Keypoints to verify",
    .stage = Stage::compare,
    .default_value = 500,
    .min = 20,
    .max = 4000,
    .help =
        "This many of the query's strongest keypoints are matched against all of the candidate's.",
}};

inline const Parameter<int> kCandidates{{
    .name = "lidar-orb.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 4,
    .min = 1,
    .max = 50,
    .help = "This many keyframes with the most alike words are verified by RANSAC.",
}};

inline const Parameter<double> kInlier{{
    .name = "lidar-orb.inlier_m",
    .label = "Inlier limit",
    .unit = "m",
    .stage = Stage::compare,
    .default_value = 0.5,
    .min = 0.1,
    .max = 10,
    .help = "RANSAC counts a match as an inlier if the pose brings its two ends this near.",
}};

inline const Parameter<double> kThreshold{{
    .name = "lidar-orb.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.49,
    .min = 0,
    .max = 1,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::lidar_orb
