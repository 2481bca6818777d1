#pragma once

#include <vector>

#include "core/study/study.h"

namespace loopscope {

/// The same values under the `paper` preset, which measures nothing, so that they hold without the
/// drive.
UserConfig portable_config(const Study& study, const UserConfig& user_config);

/// Makes a configuration ready to deploy: this threshold takes the place of any goal, and the
/// Detector's consistency check is on unless the user set it.
UserConfig with_fixed_threshold(UserConfig user_config, double threshold);

/// The threshold accepts more false loops on this drive than the user's goal allows.
bool breaks_goal(const Result& result, double threshold);

/// Says which goal placed the threshold, and how many true and false loops it accepts.
std::string describe_deployment(const Result& result, double threshold);

/// Says how a robot must turn its scans to be as this drive's are; empty if they are not turned.
std::string describe_mounting(const Drive& drive);

/// Writes a run's resolved parameters and threshold. A model that was learnt from the drive is
/// saved beside them. Gives the files written.
std::vector<std::filesystem::path> export_parameters(const Study& study, const Result& result,
                                                     double threshold,
                                                     const std::filesystem::path& file);

}  // namespace loopscope
