#include "core/config/parameter_file.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/base/toml_file.h"
#include "core/config/method_registry.h"
#include "core/config/migration.h"
#include "core/config/presets.h"
#include "core/config/resolved_config.h"
#include "core/config/user_methods.h"
#include "core/methods/python/parameters.h"

namespace loopscope {
namespace {

constexpr int kParameterFileVersion = 1;

constexpr std::string_view kEditionKey = "preset_edition";

void read_entry(const std::string& name, const toml::node& node, const fs::path& folder,
                UserConfig& user_config) {
    if (const toml::table* group = node.as_table();
        group != nullptr && name.find('.') == std::string::npos) {
        for (const auto& [key, value] : *group) {
            read_entry(fmt::format("{}.{}", name, key.str()), value, folder, user_config);
        }
        return;
    }
    try {
        if (const auto of_python =
                std::ranges::find(python::kParameters, name, &ParameterSpec::name);
            of_python != python::kParameters.end()) {
            // An interpreter with no folder in its name is looked for on the path.
            const std::string text = node.value_or("/");
            suggest_python_setting(**of_python, text.find('/') == std::string::npos
                                                    ? (*of_python)->parse(text)
                                                    : from_toml(node, **of_python, folder));
        } else if (name == "method") {
            const std::string method = node.value_or("");
            user_config.choose_method(is_method_file(method) ? (folder / method).string() : method);
        } else if (name == "preset") {
            user_config.choose_preset(node.value_or(""));
        } else if (name == kEditionKey) {
            if (const int edition = node.value_or(0); edition < 1 || edition > kPresetEdition)
                throw UsageError(fmt::format(
                    "{} takes 1 to {}. If a newer Loopscope wrote this file, update Loopscope.",
                    kEditionKey, kPresetEdition));
        } else if (name != "format_version") {
            const ParameterSpec& parameter = find_parameter(name);
            user_config.overrides.set(parameter, from_toml(node, parameter, folder));
        }
    } catch (const UsageError& error) {
        throw error_at(node, error.what());
    }
}

/// A Python method declares its parameters, and needs its interpreter for that.
std::vector<std::pair<std::string, const toml::node*>> in_reading_order(const TomlReader& table) {
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [key, node] : table.entries())
        entries.emplace_back(lower_case(key.str()), &node);
    std::ranges::stable_sort(entries, {}, [](const auto& entry) {
        return entry.first == "python" || entry.first.starts_with("python.") ? 0
               : entry.first == "method"                                     ? 1
                                                                             : 2;
    });
    return entries;
}

}  // namespace

std::string method_left_out(const TomlReader& table) {
    const std::string method = table.entries()["method"].value_or("");
    return NamedCode::is_left_out() && is_method_file(method) ? method_name_of(method) : "";
}

Value from_toml(const toml::node& node, const ParameterSpec& parameter, const fs::path& folder) {
    if (const std::string path = node.value_or(""); parameter.is_file() && !path.empty())
        return tidy_path(folder / path).string();
    if (const auto* text = node.as_string()) return parameter.parse(text->get());
    if (const auto* flag = node.as_boolean()) return flag->get();
    if (const auto number = node.value<double>()) return *number;
    throw UsageError(fmt::format("{} takes {}.", parameter.name, parameter.allowed()));
}

std::string to_toml(const Value& value) {
    return std::holds_alternative<std::string>(value) ? toml_string(to_text(value))
                                                      : to_text(value);
}

void read_user_config(const TomlReader& table, const fs::path& folder, UserConfig& user_config,
                      std::string_view other_key) {
    StoredSettings stored;
    const bool names_protocol = std::ranges::any_of(table.entries(), [](const auto& entry) {
        return lower_case(entry.first.str()).starts_with("protocol");
    });
    const std::string left_out = method_left_out(table);
    for (const auto& [name, node] : in_reading_order(table)) {
        if (name == other_key ||
            (!left_out.empty() && (name == "method" || name.substr(0, name.find('.')) == left_out)))
            continue;
        read_entry(name, *node, folder, user_config);
        if (name == kEditionKey) stored.edition = node->value_or(1);
        if (name == "method") stored.method = user_config.method;
    }
    migrate_presets(stored, user_config);
    migrate_max_offsets(user_config);
    if (names_protocol) migrate_keyframe_rule(user_config);
}

std::string user_config_lines(UserConfig user_config, const fs::path& folder) {
    const std::optional<MethodSource>& source = find_method(user_config.method).source;
    user_config.drop_outdated_values();
    std::string text = fmt::format(
        "method = {}\npreset = {}\n",
        toml_string(source ? source->file.lexically_relative(folder).string() : user_config.method),
        toml_string(user_config.preset));
    if (find_preset(user_config.preset).measures_scans)
        text += fmt::format("{} = {}\n", kEditionKey, kPresetEdition);
    const ParameterValues values = values_to_store(user_config);
    for (const auto& [name, value] : values.entries()) {
        // A file that is not named here could not declare its parameters.
        if (find_user_parameter(name) != nullptr && !name.starts_with(user_config.method + "."))
            continue;
        const bool is_path = find_parameter(name).is_file() && !to_text(value).empty();
        text += fmt::format(
            "{} = {}\n", name,
            to_toml(is_path ? tidy_path(to_text(value)).lexically_relative(folder).string()
                            : value));
    }
    return text;
}

void apply_parameter_text(const std::string& text, const fs::path& name, const fs::path& folder,
                          UserConfig& user_config) {
    const toml::table document = parse_toml(text, name);
    const TomlReader root(document);
    root.check_format_version(kParameterFileVersion);
    read_user_config(root, folder, user_config);
}

void apply_parameter_file(const fs::path& file, UserConfig& user_config) {
    apply_parameter_text(read_text(file), file, real_folder_of(file), user_config);
}

void save_parameter_file(const UserConfig& user_config, const fs::path& file,
                         const std::string& comment) {
    write_atomically(file, fmt::format("# Loopscope parameters\n{}format_version = {}\n{}",
                                       comment.empty() ? "" : "# " + valid_utf8(comment) + "\n",
                                       kParameterFileVersion,
                                       user_config_lines(user_config, real_folder_of(file))));
}

}  // namespace loopscope
