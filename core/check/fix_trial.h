#pragma once

#include "core/check/findings.h"

namespace loopscope {

/// Tries each setting that find_issues would advise and that the survey has not tried yet, and
/// notes there whether it helps. It needs no ground truth: a few scans must each be more like a
/// neighbour of their own than like those of the others.
void try_fixes(const Drive& drive, const UserConfig& user_config, DriveSurvey& survey, Job& job);

}  // namespace loopscope
