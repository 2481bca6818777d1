#pragma once

#include <functional>

#include "core/methods/consensus/aligner.h"

namespace loopscope::consensus {

struct CascadeLimits {
    int finalists = 0;
    double max_offset_m = 0;
};

/// Has `score` align those candidates finely that can still win, by their coarse alignments. The
/// others keep their coarse poses, so that a track can pass through them, and rank last.
std::vector<Comparison> run_cascade(std::span<const Hypothesis> coarse, const CascadeLimits& limits,
                                    const std::function<Comparison(std::size_t)>& score);

}  // namespace loopscope::consensus
