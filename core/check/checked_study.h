#pragma once

#include "core/check/findings.h"
#include "core/project/project.h"
#include "core/study/study.h"

namespace loopscope {

/// The survey of a LiDAR drive, with its advice tried.
DriveSurvey survey_and_try(const Drive& drive, const UserConfig& user_config, Job& job,
                           bool has_map = false);

/// Opens the project's drives, and gives the Study the warnings of their data check.
std::shared_ptr<Study> open_checked_study(const Project& project, Job& job);

/// Gives an open Study those warnings anew, for other settings. No run may be under way.
void check_data(Study& study, const UserConfig& user_config, Job& job);

}  // namespace loopscope
