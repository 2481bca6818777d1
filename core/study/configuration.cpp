#include "core/study/configuration.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/protocol.h"
#include "core/io/scan.h"
#include "core/methods/registry.h"
#include "core/preprocess/parameters.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

Configuration::Configuration() : method(all_methods().front().name), preset(kPresets.front()) {}

void Configuration::choose_method(std::string_view name) {
    method = find_method(name).name;
}

void Configuration::choose_preset(std::string_view name) {
    const auto found = std::ranges::find(kPresets, lower_case(trim(name)));
    if (found == kPresets.end()) {
        throw UsageError(fmt::format("There is no preset {}. The presets are: {}.", excerpt(name),
                                     join(kPresets)));
    }
    preset = *found;
}

void Configuration::assign(std::string_view name_equals_value) {
    const std::size_t equals = name_equals_value.find('=');
    if (equals == std::string_view::npos) {
        throw UsageError(fmt::format("{} is not NAME=VALUE. Write, for example, {}=25.",
                                     excerpt(name_equals_value), kRadius.name));
    }
    const ParameterSpec& parameter = find_parameter(name_equals_value.substr(0, equals));
    const std::string_view text = name_equals_value.substr(equals + 1);
    overrides.set(parameter, parameter.is_file() && !text.empty() ? tidy_path(text).string()
                                                                  : parameter.parse(text));
}

const ParameterList& shared_parameters() {
    static const ParameterList kShared = [] {
        ParameterList all = {&kImagePixel};
        all.insert(all.end(), kPreprocessParameters.begin(), kPreprocessParameters.end());
        all.insert(all.end(), kRefineParameters.begin(), kRefineParameters.end());
        all.insert(all.end(), kGateParameters.begin(), kGateParameters.end());
        all.insert(all.end(),
                   {&kProtocolName, &kSpacing, &kExclude, &kExcludeKeyframes, &kFuture, &kThinning,
                    &kMapSpacing, &kRadius, &kDistance, &kRecallRule, &kTrueOverlap, &kAuditFile,
                    &kAuditPoses, &kAcceptRule, &kRobustLoss});
        return all;
    }();
    return kShared;
}

const ParameterSpec& find_parameter(std::string_view name) {
    ParameterList all = shared_parameters();
    for (const MethodInfo& method : all_methods()) {
        all.insert(all.end(), method.parameters.begin(), method.parameters.end());
    }
    std::vector<std::string> names;
    for (const ParameterSpec* parameter : all) {
        if (parameter->name == lower_case(trim(name))) return *parameter;
        names.push_back(parameter->name);
    }
    throw UsageError(
        fmt::format("There is no parameter {}.{} `loopscope-cli methods` lists them all.",
                    excerpt(name), suggestion(name, names)));
}

}  // namespace loopscope
