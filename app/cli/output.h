#pragma once

#include <nlohmann/json.hpp>

#include "core/study/setup.h"

namespace loopscope::cli {

using Json = nlohmann::ordered_json;

Json to_json(const Value& value);

/// Indented; bytes in file names that are not UTF-8 become replacement characters.
std::string to_output(const Json& json);

/// Adds `method`, `preset`, every parameter in force, and the preset's choices with their reasons.
void add_setup(const Setup& setup, Json& json);

/// "  label   value", with the values in one column.
std::string row(std::string_view label, std::string_view value);

/// The method, the preset, and each value that differs from the default, with its source.
std::string setup_rows(const Setup& setup, const ModelPointer& model);

/// One for each of the user's values that has no effect under this setup.
std::vector<std::string> idle_parameter_warnings(const Setup& setup);

}  // namespace loopscope::cli
