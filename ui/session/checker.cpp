#include "ui/session/checker.h"

#include "ui/style/text.h"

namespace loopscope::ui {

Checker::Checker(Session& session) : session_(session) {
    connect(&session, &Session::opened, this, &Checker::start);
    connect(&session, &Session::setup_changed, this, &Checker::changed);
}

void Checker::start() {
    survey_.reset();
    runner_.cancel();
    emit changed();
    if (!session_.study()->drive().recording) return;
    runner_.start(
        [this, study = session_.study(), settings = session_.configuration().overrides](
            Job& job, const JobRunner::Post& post) {
            post([this, survey = survey_drive(study->drive(), settings, job)] {
                survey_ = survey;
                emit changed();
            });
        },
        [this](const QString& message) { emit session_.failed(message); });
}

std::vector<Finding> Checker::findings() const {
    return survey_ ? find_issues(session_.study()->drive(), *survey_, session_.configuration())
                   : std::vector<Finding>();
}

void Checker::apply(const Fix& fix) {
    DriveSource source = session_.project().drive;
    Configuration configuration = session_.configuration();
    try {
        fix.apply(source, configuration);
    } catch (const std::exception& error) {
        emit session_.failed(qt(error.what()));
        return;
    }
    session_.edit(configuration, "fix");
    session_.reread(source);
}

}  // namespace loopscope::ui
