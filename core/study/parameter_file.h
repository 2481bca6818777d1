#pragma once

#include <filesystem>

#include "core/study/configuration.h"

namespace loopscope {

class TomlReader;

/// Applies a file of `method`, `preset` and parameters on top of `configuration`.
void apply_parameter_file(const std::filesystem::path& file, Configuration& configuration);

void save_parameter_file(const Configuration& configuration, const std::filesystem::path& file);

// A project's [settings] table has the same form.

void read_configuration(const TomlReader& table, Configuration& configuration);
std::string configuration_lines(const Configuration& configuration);

}  // namespace loopscope
