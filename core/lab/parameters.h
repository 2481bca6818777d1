#pragma once

#include <string>

#include "core/base/parameter.h"

namespace loopscope::lab {

// The second sensor, against the first.

inline const Parameter<double> kX{{
    .name = "lab.x_m",
    .label = "Forward",
    .unit = "m",
    .default_value = 0.0,
    .min = -30,
    .max = 30,
    .help = "How far the second sensor is ahead of the first.",
}};

inline const Parameter<double> kY{{
    .name = "lab.y_m",
    .label = "Left",
    .unit = "m",
    .default_value = 0.0,
    .min = -30,
    .max = 30,
    .help = "How far it is to the left.",
}};

inline const Parameter<double> kYaw{{
    .name = "lab.yaw_deg",
    .label = "Yaw",
    .unit = "°",
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .help = "How far it is turned to the left.",
}};

inline const Parameter<double> kRoll{{
    .name = "lab.roll_deg",
    .label = "Roll",
    .unit = "°",
    .default_value = 0.0,
    .min = -20,
    .max = 20,
    .help = "How far it leans to the right.",
}};

inline const Parameter<double> kPitch{{
    .name = "lab.pitch_deg",
    .label = "Pitch",
    .unit = "°",
    .default_value = 0.0,
    .min = -20,
    .max = 20,
    .help = "How far it looks down.",
}};

inline const Parameter<double> kHeight{{
    .name = "lab.height_m",
    .label = "Height",
    .unit = "m",
    .default_value = 0.0,
    .min = -1.5,
    .max = 3,
    .help = "How much higher it is mounted.",
}};

inline const Parameter<double> kNoise{{
    .name = "lab.noise_m",
    .label = "Noise",
    .unit = "m",
    .default_value = 0.0,
    .min = 0,
    .max = 1,
    .help = "The deviation of the noise that is added to each range.",
}};

inline const Parameter<double> kDropout{{
    .name = "lab.dropout",
    .label = "Dropout",
    .unit = "%",
    .default_value = 0.0,
    .min = 0,
    .max = 99,
    .help = "The share of its returns that is lost at random.",
}};

inline const Parameter<int> kBeams{{
    .name = "lab.beams",
    .label = "Beams",
    .default_value = 0,
    .min = 0,
    .max = 64,
    .help =
        "How many beams it has; 0 leaves the sensor's own. A recorded scan can only lose beams.",
}};

inline const Parameter<double> kView{{
    .name = "lab.view_deg",
    .label = "View",
    .unit = "°",
    .default_value = 360.0,
    .min = 20,
    .max = 360,
    .help = "Its field of view, centred on the way ahead.",
}};

inline const Parameter<double> kReach{{
    .name = "lab.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 120.0,
    .min = 5,
    .max = 120,
    .help =
        "It sees nothing further away than this; the highest value leaves the sensor's own range.",
}};

inline const Parameter<double> kBlocked{{
    .name = "lab.blocked_deg",
    .label = "Blocked",
    .unit = "°",
    .default_value = 0.0,
    .min = 0,
    .max = 270,
    .help = "The width of a sector in which it sees nothing.",
}};

inline const Parameter<double> kBlockedAt{{
    .name = "lab.blocked_at_deg",
    .label = "Blocked at",
    .unit = "°",
    .default_value = 90.0,
    .min = -180,
    .max = 180,
    .help = "The middle of that sector, to the left of the way ahead.",
}};

inline const ParameterList kDisturbances = {&kX,      &kY,       &kYaw,      &kRoll,  &kPitch,
                                            &kHeight, &kNoise,   &kDropout,  &kBeams, &kView,
                                            &kReach,  &kBlocked, &kBlockedAt};

// What is looked at.

inline const Parameter<std::string> kWorld{{
    .name = "lab.world",
    .label = "Scene",
    .default_value = "town",
    .choices = {"town", "stereo", "sketch", "drive"},
    .help = "The sample town, its stereo drive, the sketch, or the open drive.",
}};

inline const Parameter<int> kScan{{
    .name = "lab.scan",
    .label = "Scan",
    .default_value = 62,
    .min = 0,
    .max = 10'000'000,
    .help = "The scan at which the first sensor stands.",
}};

inline const Parameter<std::string> kPage{{
    .name = "lab.page",
    .label = "Page",
    .default_value = "stages",
    .choices = {"stages", "frequencies", "sweep", "offsets", "loops", "carry"},
    .help = "What the lab shows.",
}};

inline const Parameter<std::string> kSwept{{
    .name = "lab.swept",
    .label = "Disturbance",
    .default_value = "y_m",
    .choices = {"x_m", "y_m", "yaw_deg", "roll_deg", "pitch_deg", "height_m", "noise_m", "dropout",
                "beams", "view_deg", "range_m", "blocked_deg", "blocked_at_deg"},
    .help = "What a sweep varies.",
}};

inline const Parameter<double> kSpan{{
    .name = "lab.span_m",
    .label = "Max offset",
    .unit = "m",
    .default_value = 12.0,
    .min = 1,
    .max = 30,
    .help = "The greatest offset in a sweep and in the map of offsets.",
}};

// Frequency masks.

inline const Parameter<bool> kOwnBand{{
    .name = "lab.own_band",
    .label = "Own band",
    .default_value = true,
    .help = "Keeps only the frequencies that the descriptor is made of.",
}};

inline const Parameter<double> kLowest{{
    .name = "lab.lowest",
    .label = "From",
    .unit = "%",
    .default_value = 0.0,
    .min = 0,
    .max = 100,
    .help = "Masks frequencies under this share of the highest.",
}};

inline const Parameter<double> kHighest{{
    .name = "lab.highest",
    .label = "To",
    .unit = "%",
    .default_value = 100.0,
    .min = 0,
    .max = 100,
    .help = "Masks frequencies over this share of the highest.",
}};

inline const Parameter<bool> kPhase{{
    .name = "lab.phase",
    .label = "Keep the phase",
    .default_value = true,
    .help = "A descriptor drops the phase, which says where each wave lies.",
}};

// Loops.

inline const Parameter<double> kAccepted{{
    .name = "lab.accepted",
    .label = "Accept the best",
    .unit = "%",
    .default_value = 20.0,
    .min = 0,
    .max = 100,
    .help = "The threshold lets this share of the drive's best matches through.",
}};

inline const Parameter<int> kFalseLoops{{
    .name = "lab.false_loops",
    .label = "False positives",
    .default_value = 0,
    .min = 0,
    .max = 30,
    .help = "At most this many of the accepted loops that are false, or have a wrong pose, enter "
            "the pose graph.",
}};

inline const Parameter<double> kPlacedOn{{
    .name = "lab.placed_on",
    .label = "Place it on the first",
    .unit = "%",
    .default_value = 45.0,
    .min = 5,
    .max = 95,
    .help = "This share of the drive places the threshold, just under its lowest wrong match.",
}};

inline const Parameter<bool> kRelative{{
    .name = "lab.relative",
    .label = "Relative score",
    .default_value = false,
    .help = "The threshold is on the relative score, and not on the raw distance.",
}};

/// These pages play a whole drive under the first method, with no second sensor.
inline bool plays_whole_drive(std::string_view page) {
    return page == "loops" || page == "carry";
}

inline const Parameter<bool> kRobust{{
    .name = "lab.robust",
    .label = "Robust loss",
    .default_value = false,
    .help = "Loops that contradict the others are down-weighted.",
}};

/// Finds a parameter by its name, with or without `lab.`. Throws UsageError.
const ParameterSpec& find(std::string_view name);

/// Its name without `lab.`.
std::string short_name(const ParameterSpec& parameter);

}  // namespace loopscope::lab
