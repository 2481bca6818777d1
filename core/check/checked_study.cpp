#include "core/check/checked_study.h"

#include "core/check/fix_trial.h"
#include "core/project/open_drive.h"

namespace loopscope {

DriveSurvey survey_and_try(const Drive& drive, const UserConfig& user_config, Job& job,
                           bool has_map) {
    DriveSurvey survey = survey_drive(drive, user_config.overrides, job, has_map);
    try_fixes(drive, user_config, survey, job);
    return survey;
}

void check_data(Study& study, const UserConfig& user_config, Job& job) {
    DataWarnings warnings;
    for (const Drive* drive : study.drives()) {
        if (!drive->recording || drive->is_cloud()) continue;
        const bool is_map = drive != &study.drive();
        const bool takes_advice = !is_map && user_config.preset == "auto";
        const DriveSurvey survey = takes_advice
                                       ? survey_and_try(*drive, user_config, job, study.has_map())
                                       : survey_drive(*drive, user_config.overrides, job);
        for (const Finding& finding : find_issues(*drive, survey, user_config)) {
            const std::string warning = drive->name + ": " + finding.sentence(is_map);
            if (finding.level == Finding::Level::problem) {
                warnings.problems.push_back(warning);
            } else if (takes_advice && finding.fix && !finding.fix->preset.empty()) {
                warnings.advice.push_back(warning);
            }
        }
    }
    study.set_data_warnings(std::move(warnings));
}

std::shared_ptr<Study> open_checked_study(const Project& project, Job& job) {
    std::shared_ptr<Study> study = open_study(project, job);
    check_data(*study, project.user_config, job);
    return study;
}

}  // namespace loopscope
