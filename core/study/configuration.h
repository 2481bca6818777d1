#pragma once

#include <string>
#include <vector>

#include "core/base/parameter.h"

namespace loopscope {

inline const Parameter<std::string> kAcceptRule{{
    .name = "accept.rule",
    .label = "Set the threshold",
    .stage = Stage::accept,
    .default_value = "max-f1",
    .choices = {"max-f1", "no-false-loops", "fixed"},
    .help = "The first two place the threshold by this drive's reference poses; giving a threshold "
            "implies fixed.",
}};

inline const std::vector<std::string> kPresets = {"auto", "paper"};

/// What the user chose: the preset fills in the rest.
struct Configuration {
    Configuration();

    std::string method;
    std::string preset;
    Settings overrides;  // those of other methods are kept, for when the user returns to them

    // These throw UsageError for unknown names and values that are not allowed.
    void choose_method(std::string_view name);
    void choose_preset(std::string_view name);
    void assign(std::string_view name_equals_value);

    bool operator==(const Configuration&) const = default;
};

/// The parameters that belong to no one method.
const ParameterList& shared_parameters();

/// Throws UsageError, with the nearest name, if there is no such parameter.
const ParameterSpec& find_parameter(std::string_view name);

}  // namespace loopscope
