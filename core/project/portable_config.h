#pragma once

#include <vector>

#include "core/study/study.h"

namespace loopscope {

/// The same values under the `paper` preset, which measures nothing, so that they hold without the
/// drive.
UserConfig portable_config(const Study& study, const UserConfig& user_config);

/// Makes a configuration ready to deploy: this threshold takes the place of any goal, and the
/// Detector's consistency check is on unless the user set it.
UserConfig with_fixed_threshold(UserConfig user_config, Threshold threshold);

/// The portable values without the user's labels, which are of this drive alone.
UserConfig frozen_for_others(const Study& study, const UserConfig& user_config);

/// Warns of a drive that a setting which was fitted on another may not suit. It is otherwise empty.
std::string doubt_of_sensor(const Study& study, const Study& fitted_on);

}  // namespace loopscope
