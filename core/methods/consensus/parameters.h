#pragma once

#include "core/base/parameter.h"

namespace loopscope::consensus {

inline const Parameter<double> kRange{{
    .name = "consensus.range_m",
    .label = "Range",
    .unit = "m",
    .default_value = 60.0,
    .min = 4,
    .max = 200,
    .help = "Structure within this distance is used.",
}};

inline const Parameter<int> kBevSize{{
    .name = "consensus.bev_size",
    .label = "BEV size",
    .unit = "cells",
    .default_value = 128,
    .min = 32,
    .max = 320,
    .help = "The number of cells along each side of the images that are correlated.",
}};

inline const Parameter<double> kLayer{{
    .name = "consensus.layer_m",
    .label = "Layer height",
    .unit = "m",
    .default_value = 0.5,
    .min = 0.1,
    .max = 2,
    .help =
        "Each cell records which of 24 layers of this height, from the ground up, hold a point.",
}};

inline const Parameter<int> kCandidates{{
    .name = "consensus.candidates",
    .label = "Candidates",
    .stage = Stage::shortlist,
    .default_value = 12,
    .min = 1,
    .max = 100,
    .help =
        "This many keyframes are compared: two from RING's shortlist for each one from FreSCo's.",
}};

inline const Parameter<int> kFinalists{{
    .name = "consensus.finalists",
    .label = "Finalists",
    .stage = Stage::compare,
    .default_value = 4,
    .min = 1,
    .max = 100,
    .is_keyed_by_default = false,
    .help =
        "This many candidates may be aligned finely, and more while the best may be a look-alike; "
        "if it covers all candidates, none is skipped.",
}};

inline const Parameter<double> kMaxOffset{{
    .name = "consensus.max_offset_m",
    .label = "Max offset",
    .unit = "m",
    .stage = Stage::compare,
    .default_value = 10.0,
    .min = 0.5,
    .max = 100,
    .help = "A candidate that aligns further away than this gets 1 added to its distance, however "
            "well it fits.",
}};

inline const Parameter<std::string> kTrack{{
    .name = "consensus.track",
    .label = "Track evidence",
    .stage = Stage::rank,
    .default_value = "best",
    .choices = {"best", "accumulated"},
    .is_keyed_by_default = false,
    .help = "A track counts by its best match alone, or accumulates the evidence of several "
            "matches, whose translations must then agree too.",
}};

inline const Parameter<int> kTrackLength{{
    .name = "consensus.track_length",
    .label = "Track length",
    .unit = "frames",
    .stage = Stage::rank,
    .default_value = 25,
    .min = 1,
    .max = 200,
    .help =
        "A candidate is followed back through the matches of at most this many earlier queries.",
}};

inline const Parameter<double> kTrackWeight{{
    .name = "consensus.track_weight",
    .label = "Track weight",
    .stage = Stage::rank,
    .default_value = 0.3,
    .min = 0,
    .max = 1,
    .help = "The share of the misfit that comes from that track; 0 scores each "
            "query alone.",
}};

inline const Parameter<int> kExhaustiveUpTo{{
    .name = "consensus.exhaustive_up_to",
    .label = "Exhaustive up to",
    .stage = Stage::shortlist,
    .default_value = 5000,
    .min = 0,
    .max = 1'000'000,
    .help =
        "A larger database is searched by keys, which takes logarithmic time but may miss a place.",
}};

inline const Parameter<double> kThreshold{{
    .name = "consensus.threshold",
    .label = "Threshold",
    .stage = Stage::accept,
    .default_value = 0.7,
    .min = 0,
    .max = 3,
    .help = "A best match is accepted as a loop closure if its distance is at most this.",
}};

}  // namespace loopscope::consensus
