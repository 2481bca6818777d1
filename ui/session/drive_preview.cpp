#include "ui/session/drive_preview.h"

#include "core/base/error.h"
#include "core/check/checked_study.h"
#include "core/check/scan_views.h"
#include "core/io/guesses/tested_drive.h"
#include "core/pipeline/store/scan_source.h"
#include "core/project/open_drive.h"

namespace loopscope::ui {

namespace {

/// What is known of a source so far. The members are filled in order.
struct Opened {
    std::shared_ptr<const Recording> recording;
    std::shared_ptr<const Drive> drive;
    std::optional<DriveSurvey> survey;
};

}  // namespace

DrivePreview::DrivePreview() {
    connect(&opener_, &JobRunner::failed, this, [this](const QString& message) {
        failure_ = message;
        emit drive_changed();
    });
    connect(&reader_, &JobRunner::failed, this, [this](const QString& message) {
        scan_ = ShownScan{.number = wanted_scan_, .failure = message};
        emit scan_changed();
    });
    connect(&opener_, &JobRunner::changed, this, &DrivePreview::activity_changed);
}

void DrivePreview::open(const DriveSource& source, const UserConfig& user_config) {
    const ParameterValues& settings = user_config.overrides;
    const std::size_t shown = scan_ ? scan_->number : 0;
    settings_ = settings;
    drive_ = nullptr;
    failure_.clear();
    survey_.reset();
    scan_.reset();
    reader_.cancel();
    opener_.stream<Opened>(
        [=](Job& job, const auto& publish) {
            job.report({"Opening", 0, 0});
            Opened opened{open_recording(source, job)};
            publish(opened);
            opened.drive = std::make_shared<const Drive>(
                assemble_tested_drive(opened.recording, source.reading, settings, job));
            publish(opened);
            if (!opened.drive->recording) return;
            opened.survey = survey_and_try(*opened.drive, user_config, job);
            publish(opened);
        },
        [this, shown](Opened opened) {
            recording_ = opened.recording;
            if (opened.survey) {
                survey_ = std::move(opened.survey);
                emit survey_changed();
            } else if (opened.drive) {
                drive_ = opened.drive;
                emit drive_changed();
                show_scan(std::min(shown, drive_->scans.size() - 1));
            }
        });
    recording_ = nullptr;
    emit drive_changed();
}

void DrivePreview::show_scan(std::size_t number) {
    if (!drive_) return;
    wanted_scan_ = number;
    reader_.run(
        [number, drive = drive_, settings = settings_](Job& /*job*/) {
            const Cloud cloud = ScanSource(*drive).read(number, settings).cloud;
            return ShownScan{number, cloud.size(), {view_from_above(cloud), view_from_side(cloud)}};
        },
        [this](ShownScan scan) {
            scan_ = std::move(scan);
            emit scan_changed();
        });
}

}  // namespace loopscope::ui
