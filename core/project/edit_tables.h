#pragma once

#include "core/base/toml_file.h"
#include "core/config/user_config.h"

namespace loopscope {

/// A project's [labels] and [graph] tables. Each is left out if it would be empty.
std::string edit_tables(const UserConfig& user_config);

/// Reads those tables from a project's root. Throws InputError.
void read_edit_tables(const TomlReader& root, UserConfig& user_config);

}  // namespace loopscope
