#pragma once

#include "core/config/user_config.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// Renumbers the labels and the graph edits for sessions that were added, removed or put in another
/// order. Both lists are as Study::drives() gives them. Returns how many loops lost their session.
int carry_edits(UserConfig& user_config, const std::vector<const Drive*>& before,
                const std::vector<const Drive*>& after);

}  // namespace loopscope
