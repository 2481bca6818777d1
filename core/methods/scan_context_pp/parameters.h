#pragma once

#include "core/base/parameter.h"

namespace loopscope::scan_context_pp {

inline const Parameter<std::string> kVariant{{
    .name = "scan-context-pp.variant",
    .label = "Variant",
    .default_value = "polar",
    .choices = {"polar", "cartesian"},
    .help = "Polar cells forgive any turn; Cartesian cells forgive a change of lane, in either "
            "direction of travel.",
}};

inline const Condition kIfPolar{&kVariant, "polar"};
inline const Condition kIfCartesian{&kVariant, "cartesian"};

inline const Parameter<double> kVoxel{{
    .name = "scan-context-pp.voxel_m",
    .label = "Voxel",
    .unit = "m",
    .default_value = 0.5,
    .min = 0,
    .max = 2,
    .help = "The scan is first thinned to the mean of each cube of this size; 0 turns it off.",
}};

inline const Parameter<double> kRange{{
    .name = "scan-context-pp.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 80.0,
    .min = 4,
    .max = 250,
    .only_if = kIfPolar,
    .help = "The radius of the outermost ring.",
}};

inline const Parameter<int> kRings{{
    .name = "scan-context-pp.rings",
    .label = "Rings",
    .default_value = 20,
    .min = 2,
    .max = 120,
    .only_if = kIfPolar,
    .help = "The number of cells in range.",
}};

inline const Parameter<int> kSectors{{
    .name = "scan-context-pp.sectors",
    .label = "Sectors",
    .default_value = 60,
    .min = 8,
    .max = 360,
    .only_if = kIfPolar,
    .help = "The number of cells in azimuth.",
}};

inline const Parameter<double> kLane{{
    .name = "scan-context-pp.lane_m",
    .label = "Lane shift",
    .unit = "m",
    .default_value = 2.0,
    .min = 0,
    .max = 10,
    .only_if = kIfPolar,
    .help = "A keyframe is also described from this far to its left and its right; 0 turns it off.",
}};

inline const Parameter<double> kLength{{
    .name = "scan-context-pp.length_m",
    .label = "Range along x",
    .unit = "m",
    .default_value = 100.0,
    .min = 4,
    .max = 250,
    .only_if = kIfCartesian,
    .help = "The grid reaches this far along x, each way.",
}};

inline const Parameter<double> kWidth{{
    .name = "scan-context-pp.width_m",
    .label = "Range along y",
    .unit = "m",
    .default_value = 40.0,
    .min = 4,
    .max = 250,
    .only_if = kIfCartesian,
    .help = "The grid reaches this far along y, each way.",
}};

inline const Parameter<int> kCells{{
    .name = "scan-context-pp.cells",
    .label = "Cells per side",
    .default_value = 40,
    .min = 8,
    .max = 160,
    .only_if = kIfCartesian,
    .help = "The number of cells along each side of the grid.",
}};

inline const Parameter<bool> kFlip{{
    .name = "scan-context-pp.flip",
    .label = "Half turn",
    .default_value = true,
    .only_if = kIfCartesian,
    .help = "A keyframe is also described turned by 180°, for revisits in reverse.",
}};

inline const Parameter<int> kCandidates{{
    .name = "scan-context-pp.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 1,
    .min = 1,
    .max = 500,
    .help = "This many keyframes with the nearest retrieval keys are compared in full.",
}};

inline const Parameter<double> kThreshold{{
    .name = "scan-context-pp.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.2,
    .min = 0,
    .max = 2,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::scan_context_pp
