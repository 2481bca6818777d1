#pragma once

#include <nlohmann/json.hpp>

#include "core/config/resolved_config.h"

namespace loopscope::cli {

using Json = nlohmann::ordered_json;

Json to_json(const Value& value);

/// Indented; bytes in file names that are not UTF-8 become replacement characters.
std::string to_output(const Json& json);

/// Adds `method`, `preset`, every parameter in force, and the preset's choices with their reasons.
void add_config(const ResolvedConfig& config, Json& json);

/// "  label   value", with the values in one column.
std::string row(std::string_view label, std::string_view value);

/// The method, the preset, and each value that differs from the default, with its source.
std::string config_rows(const ResolvedConfig& config, const ModelPointer& model);

/// One for each of the user's values that has no effect under this configuration.
std::vector<std::string> idle_parameter_warnings(const ResolvedConfig& config);

}  // namespace loopscope::cli
