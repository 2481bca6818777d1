#include "core/lab/parameters.h"

#include <fmt/format.h>

#include <vector>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope::lab {

const ParameterSpec& find(std::string_view name) {
    ParameterList all = kDisturbances;
    all.insert(all.end(), {&kWorld, &kScan, &kPage, &kSwept, &kSpan, &kOwnBand, &kLowest, &kHighest,
                           &kPhase, &kAccepted, &kFalseLoops, &kRobust, &kPlacedOn, &kRelative});
    const std::string wanted = lower_case(trim(name));
    std::vector<std::string> names;
    for (const ParameterSpec* parameter : all) {
        if (names.emplace_back(short_name(*parameter)) == wanted || parameter->name == wanted)
            return *parameter;
    }
    const std::string hint = suggestion(wanted, names);
    throw UsageError(fmt::format("The lab has no setting {}.{}", excerpt(name),
                                 hint.empty() ? " It has: " + join(names) + "." : hint));
}

std::string short_name(const ParameterSpec& parameter) {
    return parameter.name.substr(parameter.name.find('.') + 1);
}

}  // namespace loopscope::lab
