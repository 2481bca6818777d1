#pragma once

#include <filesystem>

#include "core/config/resolved_config.h"

namespace loopscope {

// These throw InputError if the parameters need a whole drive, as the `auto` preset does.

ResolvedConfig load_online_config(const std::filesystem::path& parameter_file);

/// Takes a parameter file's content. Paths in it are relative to `folder`.
ResolvedConfig parse_online_config(const std::string& text, const std::filesystem::path& folder);

}  // namespace loopscope
