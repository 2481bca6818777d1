#include "core/study/parameter_file.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/base/toml_file.h"

namespace loopscope {
namespace {

constexpr int kFormatVersion = 1;

Value to_value(const toml::node& node, const ParameterSpec& parameter) {
    if (const auto* text = node.as_string()) return parameter.parse(text->get());
    if (const auto* flag = node.as_boolean()) return flag->get();
    if (const auto number = node.value<double>()) return *number;
    throw UsageError(fmt::format("{} takes {}.", parameter.name, parameter.allowed()));
}

void read_entry(const std::string& name, const toml::node& node, Configuration& configuration) {
    if (const toml::table* group = node.as_table();
        group != nullptr && name.find('.') == std::string::npos) {
        for (const auto& [key, value] : *group) {
            read_entry(fmt::format("{}.{}", name, key.str()), value, configuration);
        }
        return;
    }
    try {
        if (name == "method") {
            configuration.choose_method(node.value_or(""));
        } else if (name == "preset") {
            configuration.choose_preset(node.value_or(""));
        } else if (name != "format_version") {
            const ParameterSpec& parameter = find_parameter(name);
            configuration.overrides.set(parameter, to_value(node, parameter));
        }
    } catch (const UsageError& error) {
        throw error_at(node, error.what());
    }
}

}  // namespace

void read_configuration(const TomlReader& table, Configuration& configuration) {
    for (const auto& [key, value] : table.entries())
        read_entry(lower_case(key.str()), value, configuration);
}

std::string configuration_lines(const Configuration& configuration) {
    std::string text = fmt::format("method = {}\npreset = {}\n", toml_string(configuration.method),
                                   toml_string(configuration.preset));
    for (const auto& [name, value] : configuration.overrides.entries()) {
        const auto* word = std::get_if<std::string>(&value);
        text +=
            fmt::format("{} = {}\n", name, word != nullptr ? toml_string(*word) : to_text(value));
    }
    return text;
}

void apply_parameter_file(const fs::path& file, Configuration& configuration) {
    const toml::table document = parse_toml(read_text(file), file);
    const TomlReader root(document);
    root.check_format_version(kFormatVersion);
    read_configuration(root, configuration);
}

void save_parameter_file(const Configuration& configuration, const fs::path& file) {
    write_atomically(file, fmt::format("# Loopscope parameters\nformat_version = {}\n{}",
                                       kFormatVersion, configuration_lines(configuration)));
}

}  // namespace loopscope
