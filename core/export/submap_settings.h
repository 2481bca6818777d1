#pragma once

#include "core/export/system_settings.h"

namespace loopscope {

/// Fills in the text and the warnings for the authors' program of STD, BTC or MapClosures, at the
/// threshold that `settings` has. `comments` are lines for the top of the file.
void write_submap_settings(const ResolvedConfig& config, const std::string& comments,
                           SystemSettings& settings);

}  // namespace loopscope
