#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/geometry/uncertain_step.h"
#include "core/mapping/odometry/step_fusion.h"

namespace loopscope {

/// Says what is wrong with an odometry, as clauses that follow "The odometry". `steps` and `fused`
/// lead to scans 1, 2 and so on.
std::vector<std::string> describe_errors(const OdometryErrors& errors,
                                         std::span<const int> wild_rows,
                                         std::span<const StepPair> steps,
                                         std::span<const FusedStep> fused);

/// Whether those clauses tell of more than the mild pull that most odometries have.
bool tells_of_faults(std::span<const std::string> clauses, const Calibration& calibration);

/// "The odometry reads 3 % long, and stalls at scans 390 to 420."
std::string odometry_sentence(std::vector<std::string> clauses);

/// Counts each kind of uncertain step, and names the gaps. Each sentence begins with a space.
std::string describe_steps(std::span<const UncertainStep> steps,
                           std::span<const std::int64_t> stamps_ns);

}  // namespace loopscope
