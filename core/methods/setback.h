#pragma once

#include <algorithm>
#include <cmath>

#include "core/base/parameter.h"

namespace loopscope {

/// The stage at which a method that votes and then verifies gave up on a pair.
struct Setback {
    enum Kind { no_plane, too_few_keypoints, too_few_votes, failed_verification };

    Kind kind;
    std::string text;        // This is a clause with the counts. It calls the match "that scan".
    PresetChoice loosening;  // This change may get the pair past that stage.
};

/// The parameter's value times the factor, within its range.
template <typename Number>
PresetChoice scaled(const Parameter<Number>& parameter, double factor,
                    const ParameterValues& settings) {
    const double value = std::clamp(std::round(1e4 * factor * settings[parameter]) / 1e4,
                                    parameter.min, parameter.max);
    return {&parameter, static_cast<Number>(value), ""};
}

}  // namespace loopscope
