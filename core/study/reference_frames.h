#pragma once

#include "core/study/study.h"

namespace loopscope {

/// Two drives' reference poses may each have their own origin. If the scans show that they do, this
/// returns the study's drive with its poses moved into the map's frame, and a warning that says so.
/// It returns the drive with only a warning if the scans bear out no frame at all.
std::optional<Drive> drive_in_map_frame(Study& study, const UserConfig& user_config, Job& job);

}  // namespace loopscope
