#pragma once

#include <string>
#include <vector>

#include "core/config/resolved_config.h"

namespace loopscope {

/// One parameter that a search or a sweep varies.
struct Dimension {
    const ParameterSpec* parameter = nullptr;
    double low = 0;
    double high = 0;
    std::vector<Value> choices;  // in place of the range
    double chance = 1;           // that a trial varies it

    /// Maps a share of 0 to the low end and 1 to the high end, on a log scale where the range
    /// allows.
    Value at(double share) const;

    /// Its choices, or up to so many values that span its range.
    std::vector<Value> steps(int count) const;
};

/// Those that bear on the distances, less files.
ParameterList tunable_parameters(const ResolvedConfig& config);

/// Spans from half the parameter's value to twice, or all its choices.
Dimension dimension_around(const ParameterSpec& parameter, const ResolvedConfig& config);

/// NAME, NAME=LOW:HIGH or NAME=A,B,C. Throws UsageError.
Dimension parse_dimension(std::string_view text, const ResolvedConfig& config);

/// The method's own parameters, and whether the ground is removed.
std::vector<Dimension> default_space(const ResolvedConfig& config, bool has_ground);

/// Trials come in groups of this many that describe alike, so that all but the first find those
/// stages cached.
constexpr int kTrialsAGroup = 2;

/// The values that a trial changes; trial 0 changes none. They depend on nothing else, so trials
/// can be run anywhere and in any order.
ParameterValues changes_of_trial(const std::vector<Dimension>& space, int seed, int trial);

/// "rings=24, range_m=40", without the method's name.
std::string describe_changes(const ParameterValues& changes, std::string_view method);

}  // namespace loopscope
