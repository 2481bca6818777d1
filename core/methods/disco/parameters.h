#pragma once

#include "core/base/parameter.h"

namespace loopscope::disco {

inline const Parameter<std::string> kVariant{{
    .name = "disco.variant",
    .label = "Variant",
    .default_value = "learned",
    .choices = {"learned", "training-free"},
    .help = "The paper's network, or for comparison the plain sum of the input's layers, which is "
            "not the paper's method.",
}};

inline const Parameter<std::string> kWeights{{
    .name = "disco.weights",
    .label = "Weights",
    .default_value = "",
    .only_if = {&kVariant, "learned"},
    .help = "A network that you trained; without one, a shipped network is used.",
}};

inline const Parameter<std::string> kNetwork{{
    .name = "disco.network",
    .label = "Shipped network",
    .default_value = "towns",
    .choices = {"towns", "varied"},
    .only_if = {&kWeights, ""},
    .is_keyed_by_default = false,
    .help = "Both saw only simulations: towns saw street grids, and varied also saw campuses, "
            "woods and offices.",
}};

inline const Parameter<std::string> kInput{{
    .name = "disco.input",
    .label = "Input",
    .default_value = "occupancy",
    .choices = {"occupancy", "density", "height", "range"},
    .help = "For each of 20 layers whether a cell holds a point, or how many; or one layer with "
            "the highest point; or a range image. The shipped networks take only occupancy.",
}};

inline const Parameter<double> kRange{{
    .name = "disco.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 80.0,
    .min = 4,
    .max = 250,
    .help = "The radius of the outermost of the 40 rings.",
}};

inline const Parameter<double> kCeiling{{
    .name = "disco.ceiling_m",
    .label = "Ceiling",
    .unit = "m",
    .default_value = 20.0,
    .min = 1,
    .max = 50,
    .help = "The height above the ground of the top of the highest layer.",
}};

inline const Parameter<std::string> kSectors{{
    .name = "disco.sectors",
    .label = "Sectors",
    .default_value = "120",
    .choices = {"120", "360"},
    .is_keyed_by_default = false,
    .help = "Sectors of 3°, or of 1° as in the paper's ablation; a network runs with either, but "
            "does best with those that it was trained on.",
}};

inline const Parameter<std::string> kSignature{{
    .name = "disco.signature",
    .label = "Signature",
    .default_value = "1024",
    .choices = {"256", "1024", "all", "high-pass"},
    .help = "The magnitudes that are kept: the lowest 16 × 16 or 32 × 32 frequencies, all of them, "
            "or as an ablation the highest 32 × 32.",
}};

inline const Parameter<bool> kNormalise{{
    .name = "disco.normalise",
    .label = "Unit length",
    .default_value = false,
    .help = "Scales the signature to length 1, so that bare places do not all look alike.",
}};

inline const Parameter<int> kCandidates{{
    .name = "disco.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 1,
    .min = 1,
    .max = 100,
    .is_keyed_by_default = false,
    .help = "This many nearest signatures are compared; more than one matters only if the distance "
            "is the correlation.",
}};

inline const Parameter<std::string> kDistance{{
    .name = "disco.distance",
    .label = "Distance",
    .stage = Stage::compare,
    .default_value = "signature",
    .choices = {"signature", "correlation"},
    .is_keyed_by_default = false,
    .help = "The paper's distance between signatures, or 1 minus the correlation of the feature "
            "maps at the best yaw, which re-ranks the candidates.",
}};

inline const Parameter<double> kThreshold{{
    .name = "disco.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.5,
    .min = 0,
    .max = 1000,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::disco
