#include "core/study/deploy/resolved_configuration.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/evaluation/named_protocols.h"
#include "core/methods/registry.h"
#include "core/study/parameter_file.h"
#include "core/study/training/trainer_process.h"

namespace loopscope {

Configuration resolved_configuration(const Study& study, const Configuration& configuration) {
    const Setup setup = study.resolve(configuration);
    Configuration resolved;
    resolved.choose_method(configuration.method);
    resolved.choose_preset("paper");
    resolved.labels = configuration.labels;
    resolved.overrides.set(kProtocolName, setup.values[kProtocolName]);  // it sets other values
    const Settings published = study.resolve(resolved).values;
    for (const ParameterSpec* parameter : setup.parameters) {
        const Value& value = setup.values.value(*parameter);
        const bool is_own =
            parameter->name.starts_with(configuration.method + ".") && !parameter->is_file();
        // Values that have no effect yet are kept too, since a search may switch them on.
        if (value != published.value(*parameter) ||
            (is_own && parameter != setup.method->threshold &&
             setup.values.holds(parameter->only_if)))
            resolved.overrides.set(*parameter, value);
    }
    resolved.overrides.set(kAcceptRule, setup.values[kAcceptRule]);
    return resolved;
}

Configuration with_fixed_threshold(Configuration configuration, double threshold) {
    const ParameterSpec& parameter = *find_method(configuration.method).threshold;
    Settings& overrides = configuration.overrides;
    overrides.set(parameter, std::clamp(threshold, parameter.least, parameter.most));
    for (const ParameterSpec* goal :
         ParameterList{&kAcceptRule, &kAcceptPrecision, &kFalseCost, &kAuditFile})
        overrides.unset(*goal);
    Settings values;
    for (const PresetChoice& choice : find_method(configuration.method).paper_choices)
        values.set(*choice.parameter, choice.value);
    values.overlay(overrides);
    for (const auto& [name, value] : values.entries()) {
        if (!values.holds(find_parameter(name).only_if)) overrides.unset(find_parameter(name));
    }
    return configuration;
}

std::vector<fs::path> export_parameters(const Study& study, const Result& result, double threshold,
                                        const fs::path& file) {
    Configuration configuration =
        with_fixed_threshold(resolved_configuration(study, result.setup.configuration), threshold);
    std::vector<fs::path> written = {file};
    const MethodInfo& method = *result.setup.method;
    if (result.model && method.learning && !training::has_trainer(method) &&
        result.setup.values[*method.learning->file].empty()) {
        written.push_back(file.parent_path() / fmt::format("{}-{}{}", file.stem().string(),
                                                           method.learning->noun, kModelExtension));
        write_atomically(written.back(), result.model->file_content());
        configuration.overrides.set(*method.learning->file, tidy_path(written.back()).string());
    }
    save_parameter_file(configuration, file);
    return written;
}

}  // namespace loopscope
