#pragma once

#include "core/base/parameter.h"

namespace loopscope::training {

// These shape a training run, and no stage of a study.

inline const Parameter<std::string> kStart{{
    .name = "train.start",
    .label = "Start from",
    .default_value = "weights",
    .choices = {"weights", "scratch"},
    .help =
        "Goes on from the weights in use, which may be the shipped ones, or starts a new network.",
}};

inline const Condition kIfScratch{&kStart, "scratch"};

inline const Parameter<int> kWidth{{
    .name = "train.width",
    .label = "Width",
    .default_value = 8,
    .min = 2,
    .max = 64,
    .only_if = kIfScratch,
    .help = "The channels of the U-Net's top level, which double at each of three levels below; "
            "the authors' is 64.",
}};

inline const Parameter<std::string> kPadding{{
    .name = "train.padding",
    .label = "Padding",
    .default_value = "wrap",
    .choices = {"wrap", "zero"},
    .only_if = kIfScratch,
    .help = "Wrap joins the two ends of the azimuth, so that a turn does not change the features; "
            "the authors pad with zeros.",
}};

inline const Parameter<int> kTowns{{
    .name = "train.towns",
    .label = "Simulated worlds",
    .default_value = 0,
    .min = 0,
    .max = 100,
    .help = "This many random worlds, each driven twice with a random sensor, are added to the "
            "training data.",
}};

inline const Parameter<std::string> kWorlds{{
    .name = "train.worlds",
    .label = "Kinds of world",
    .default_value = "towns",
    .choices = {"towns", "varied"},
    .is_keyed_by_default = false,
    .help = "The simulated worlds are all street grids, or in turn towns, open campuses, woods and "
            "offices.",
}};

inline const Parameter<int> kSteps{{
    .name = "train.steps",
    .label = "Steps",
    .default_value = 1500,
    .min = 1,
    .max = 1000000,
    .help = "The number of batches; the learning rate falls to zero over them.",
}};

inline const Parameter<double> kRate{{
    .name = "train.rate",
    .label = "Learning rate",
    .default_value = 0.001,
    .min = 1e-6,
    .max = 0.05,
    .help = "Adam's rate at the start.",
}};

inline const Parameter<int> kPlaces{{
    .name = "train.places",
    .label = "Places per batch",
    .default_value = 16,
    .min = 3,
    .max = 128,
    .help =
        "Each place in a batch gives a query and a positive, and serves the others as a negative.",
}};

inline const Parameter<double> kHardShare{{
    .name = "train.hard_share",
    .label = "Hard negatives",
    .default_value = 0.5,
    .min = 0,
    .max = 0.95,
    .help = "This share of a batch's places is picked for looking like the rest, by the network so "
            "far.",
}};

inline const Parameter<double> kPositive{{
    .name = "train.positive_m",
    .label = "Positive within",
    .unit = "m",
    .default_value = 3.0,
    .min = 0,
    .max = 25,
    .help = "Scans this near to each other show one place.",
}};

inline const Parameter<double> kNegative{{
    .name = "train.negative_m",
    .label = "Negative beyond",
    .unit = "m",
    .default_value = 12.0,
    .min = 0.5,
    .max = 100,
    .help =
        "Scans this far apart show different places; a validation match is right if it is nearer.",
}};

inline const Parameter<double> kShift{{
    .name = "train.shift_m",
    .label = "Random shift",
    .unit = "m",
    .default_value = 1.0,
    .min = 0,
    .max = 10,
    .help = "Each scan is also moved by up to this much, as if seen from another lane.",
}};

inline const Parameter<bool> kAugment{{
    .name = "train.disguise",
    .label = "Augmentation",
    .default_value = true,
    .help = "Also mirrors, tilts, thins, crops and partly hides the scans, and turns some into "
            "bird's-eye images.",
}};

inline const Parameter<std::string> kMargins{{
    .name = "train.margins",
    .label = "Margins",
    .default_value = "relative",
    .choices = {"relative", "absolute"},
    .help = "The quadruplet margins 0.5 and 0.2 hold as they are, as in the paper, or after "
            "scaling each batch's mean squared distance to 2.",
}};

inline const Parameter<double> kYawWeight{{
    .name = "train.yaw_weight",
    .label = "Yaw weight",
    .default_value = 0.2,
    .min = 0,
    .max = 10,
    .help = "The paper's λ: the weight of the yaw loss, where the quadruplet loss has 1.",
}};

inline const Parameter<double> kCorrelationWeight{{
    .name = "train.correlation_weight",
    .label = "Re-ranking weight",
    .default_value = 0.0,
    .min = 0,
    .max = 10,
    .is_keyed_by_default = false,
    .help = "The weight of a loss that the paper lacks: a query's feature map should correlate "
            "better with its positive's than with any negative's.",
}};

inline const Parameter<double> kValidation{{
    .name = "train.validation_share",
    .label = "Validation share",
    .default_value = 0.15,
    .min = 0.02,
    .max = 0.5,
    .help = "This share of the places, in one piece, is never trained on, and gives the validation "
            "recall.",
}};

inline const Parameter<int> kCheckSteps{{
    .name = "train.check_steps",
    .label = "Check every",
    .unit = "steps",
    .default_value = 100,
    .min = 1,
    .max = 10000,
    .help =
        "The network is validated, its hard negatives are found anew, and a checkpoint is saved.",
}};

inline const Parameter<int> kSeed{{
    .name = "train.seed",
    .label = "Seed",
    .default_value = 1,
    .min = 0,
    .max = 1000000,
    .help = "Picks the first weights, the towns, the held-out places and every batch.",
}};

inline const ParameterList kParameters = {
    &kStart,      &kWidth,      &kPadding,   &kTowns,
    &kWorlds,     &kSteps,      &kRate,      &kPlaces,
    &kHardShare,  &kPositive,   &kNegative,  &kShift,
    &kAugment,    &kMargins,    &kYawWeight, &kCorrelationWeight,
    &kValidation, &kCheckSteps, &kSeed};

}  // namespace loopscope::training
