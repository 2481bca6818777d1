#pragma once

#include "core/base/parameter.h"

namespace loopscope {

inline const Parameter<double> kSensorHeight{{
    .name = "sensor.height_m",
    .label = "Sensor height",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 1.8,
    .min = -2,
    .max = 20,
    .help = "How far the scan's origin is above the ground.",
}};

inline const Parameter<std::string> kLevelling{{
    .name = "sensor.levelling",
    .label = "Levelling",
    .stage = Stage::preprocess,
    .default_value = "none",
    .choices = {"none", "ground", "pose", "extrinsic"},
    .help = "Turns each scan upright: by its fitted ground, by the roll and pitch of its odometry, "
            "or by the extrinsic.",
}};

inline const Parameter<double> kCropHeight{{
    .name = "crop.height_m",
    .label = "Crop above",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 0.0,
    .min = 0,
    .max = 50,
    .help = "Points higher than this above the ground are left out, so that a ceiling does not "
            "hide the walls from above; 0 keeps all.",
}};

inline const Parameter<std::string> kGroundRemoval{{
    .name = "ground.removal",
    .label = "Ground removal",
    .stage = Stage::preprocess,
    .default_value = "line-fit",
    .choices = {"line-fit", "height", "none"},
    .help = "How ground points are found: by lines fitted in each sector, by a height cut, or not "
            "at all.",
}};

inline const Parameter<double> kGroundCut{{
    .name = "ground.cut_m",
    .label = "Cut height",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 0.5,
    .min = 0,
    .max = 5,
    .only_if = {&kGroundRemoval, "height"},
    .help = "Points less than this above the ground under the sensor count as ground.",
}};

inline const Condition kIfLineFit{&kGroundRemoval, "line-fit"};

inline const Parameter<double> kGroundBand{{
    .name = "ground.band_m",
    .label = "Ground band",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 0.05,
    .min = 0.01,
    .max = 1,
    .only_if = kIfLineFit,
    .help = "A point this near to a fitted line is ground.",
}};

inline const Parameter<double> kGroundRange{{
    .name = "ground.range_m",
    .label = "Ground range",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 50.0,
    .min = 5,
    .max = 300,
    .only_if = kIfLineFit,
    .help = "Lines are fitted out to this range; no point beyond it is ground.",
}};

inline const Parameter<int> kGroundSectors{{
    .name = "ground.sectors",
    .label = "Sectors",
    .stage = Stage::preprocess,
    .default_value = 360,
    .min = 8,
    .max = 720,
    .only_if = kIfLineFit,
    .help = "The number of wedges round the sensor, each with its own lines; sparse scans need "
            "fewer.",
}};

inline const Parameter<int> kGroundBins{{
    .name = "ground.bins",
    .label = "Bins per sector",
    .stage = Stage::preprocess,
    .default_value = 120,
    .min = 10,
    .max = 600,
    .only_if = kIfLineFit,
    .help = "The number of range bins in a sector; the lowest point of each is fitted.",
}};

inline const Parameter<double> kGroundSlope{{
    .name = "ground.max_slope",
    .label = "Max slope",
    .unit = "m/m",
    .stage = Stage::preprocess,
    .default_value = 0.3,
    .min = 0.01,
    .max = 1,
    .only_if = kIfLineFit,
    .help = "A steeper line is not ground.",
}};

inline const Parameter<double> kGroundResidual{{
    .name = "ground.residual_m",
    .label = "Fit residual",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 0.05,
    .min = 0.01,
    .max = 1,
    .only_if = kIfLineFit,
    .help = "A line ends where a point would lie further from it than this, or twice this after a "
            "gap.",
}};

inline const Parameter<double> kGroundGap{{
    .name = "ground.gap_m",
    .label = "Long gap",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 1.0,
    .min = 0.2,
    .max = 20,
    .only_if = kIfLineFit,
    .help = "A line cannot begin across a longer gap in range; sensors with few beams need more.",
}};

inline const Parameter<double> kGroundStart{{
    .name = "ground.start_m",
    .label = "Start tolerance",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 0.2,
    .min = 0.05,
    .max = 2,
    .only_if = kIfLineFit,
    .help = "A line may begin only this near to the height of the ground found so far.",
}};

inline const Parameter<std::string> kThinningFilter{{
    .name = "thinning.filter",
    .label = "Thinning",
    .stage = Stage::preprocess,
    .default_value = "none",
    .choices = {"none", "polar", "cartesian"},
    .help = "The method sees only the nearest point in each direction, or the highest in each "
            "cell; verification sees all.",
}};

inline const Parameter<double> kThinningAngle{{
    .name = "thinning.angle_deg",
    .label = "Thinning angle",
    .unit = "°",
    .stage = Stage::preprocess,
    .default_value = 1.0,
    .min = 0.1,
    .max = 10,
    .only_if = {&kThinningFilter, "polar"},
    .help = "The width of a direction, in azimuth and in elevation.",
}};

inline const Parameter<double> kThinningCell{{
    .name = "thinning.cell_m",
    .label = "Thinning cell",
    .unit = "m",
    .stage = Stage::preprocess,
    .default_value = 1.5,
    .min = 0.1,
    .max = 5,
    .only_if = {&kThinningFilter, "cartesian"},
    .help = "The width of a cell, which is half as high.",
}};

inline const ParameterList kPreprocessParameters = {
    &kSensorHeight, &kLevelling,      &kCropHeight,     &kGroundRemoval,
    &kGroundCut,    &kGroundBand,     &kGroundRange,    &kGroundSectors,
    &kGroundBins,   &kGroundSlope,    &kGroundResidual, &kGroundGap,
    &kGroundStart,  &kThinningFilter, &kThinningAngle,  &kThinningCell};

}  // namespace loopscope
