#pragma once

#include <vector>

#include "core/study/study.h"

namespace loopscope {

/// The same values under the `paper` preset, which measures nothing, so that they hold without the
/// drive.
Configuration resolved_configuration(const Study& study, const Configuration& configuration);

/// In place of any goal.
Configuration with_fixed_threshold(Configuration configuration, double threshold);

/// Writes a run's resolved parameters and threshold. A model that was learnt from the drive is
/// saved beside them. Gives the files written.
std::vector<std::filesystem::path> export_parameters(const Study& study, const Result& result,
                                                     double threshold,
                                                     const std::filesystem::path& file);

}  // namespace loopscope
