#pragma once

#include <filesystem>

#include "core/base/toml_file.h"
#include "core/config/user_config.h"

namespace loopscope {

/// Applies a file of `method`, `preset` and parameters on top of `configuration`.
void apply_parameter_file(const std::filesystem::path& file, UserConfig& user_config);

/// The same for a file's content. Messages call it `name`, and its paths are relative to `folder`.
void apply_parameter_text(const std::string& text, const std::filesystem::path& name,
                          const std::filesystem::path& folder, UserConfig& user_config);

void save_parameter_file(const UserConfig& user_config, const std::filesystem::path& file,
                         const std::string& comment = {});

// A project's [settings] table has the same form. Paths in it are relative to `folder`.

/// `other_key` is left to the caller.
void read_user_config(const TomlReader& table, const std::filesystem::path& folder,
                      UserConfig& user_config, std::string_view other_key = {});
std::string user_config_lines(UserConfig user_config, const std::filesystem::path& folder);

/// The name of the Python method that the table names, if NamedCode leaves it out. Else it is
/// empty.
std::string method_left_out(const TomlReader& table);

/// A path is relative to `folder`. Throws UsageError if the node is of no type that the parameter
/// takes.
Value from_toml(const toml::node& node, const ParameterSpec& parameter,
                const std::filesystem::path& folder);
std::string to_toml(const Value& value);

}  // namespace loopscope
