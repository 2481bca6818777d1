#include "ui/session/checker.h"

#include "core/check/checked_study.h"
#include "ui/style/text.h"

namespace loopscope::ui {

Checker::Checker(Session& session) : session_(session) {
    connect(&runner_, &JobRunner::failed, &session, &Session::failed);
    connect(&session, &Session::opened, this, &Checker::start);
    connect(&session, &Session::result_changed, this, [this] {
        if (session_.result() != nullptr && !session_.result()->reference_doubt.empty())
            emit changed();
    });
    connect(&session, &Session::config_changed, this, [this] {
        if (survey_ &&
            !untried_fixes(session_.study()->drive(), *survey_, session_.user_config()).empty())
            return start();
        emit changed();
    });
}

void Checker::start() {
    survey_.reset();
    runner_.cancel();
    emit changed();
    if (!session_.study()->drive().recording) return;
    runner_.run(
        [study = session_.study(), user_config = session_.user_config()](Job& job) {
            return survey_and_try(study->drive(), user_config, job, study->has_map());
        },
        [this](DriveSurvey survey) {
            survey_ = std::move(survey);
            emit changed();
        });
}

std::vector<Finding> Checker::findings() const {
    std::vector<Finding> findings;
    if (survey_)
        findings = find_issues(session_.study()->drive(), *survey_, session_.user_config());
    if (const Result* result = session_.result();
        result != nullptr && !result->reference_doubt.empty())
        findings.push_back(drifting_reference(result->reference_doubt));
    return findings;
}

void Checker::apply(const Fix& fix) {
    DriveSource source = session_.project().drive;
    UserConfig user_config = session_.user_config();
    try {
        fix.apply(source, user_config);
    } catch (const std::exception& error) {
        emit session_.failed(qt(error.what()));
        return;
    }
    session_.edit(user_config, "fix");
    session_.reread(source);
}

}  // namespace loopscope::ui
