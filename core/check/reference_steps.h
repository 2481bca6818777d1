#pragma once

#include "core/base/job.h"
#include "core/io/drives/drive.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// How a sample of the reference's steps compares with registering the same two scans.
struct StepCheck {
    int tested = 0;
    std::vector<int> contradicted;  // These are the scans at which such steps start.
    double typical_error_m = 0;
    double typical_error_deg = 0;
};

/// The drive must have reference poses. A step counts as contradicted only if the scans fit
/// distinctly, and much better, under another pose.
StepCheck check_reference_steps(const Drive& drive, const ParameterValues& settings,
                                const ScanProfile& profile, const Job& job);

}  // namespace loopscope
