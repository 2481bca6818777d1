#pragma once

#include "core/diagnosis/failure.h"
#include "core/study/study.h"

namespace loopscope {

/// Explains each failure of a finished run at this threshold, in the order of the drive. With
/// `only_query`, it explains only the failure of that scan.
std::vector<Failure> diagnose(Study& study, const Result& result, Threshold threshold, Job& job,
                              std::optional<int> only_query = {});

}  // namespace loopscope
