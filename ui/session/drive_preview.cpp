#include "ui/session/drive_preview.h"

#include "core/base/error.h"
#include "core/study/check/scan_views.h"
#include "core/study/open_drive.h"
#include "core/study/scan_source.h"

namespace loopscope::ui {

DrivePreview::DrivePreview() {
    connect(&opener_, &JobRunner::changed, this, &DrivePreview::activity_changed);
}

void DrivePreview::open(const DriveSource& source, const Settings& settings) {
    const std::size_t shown = scan_ ? scan_->number : 0;
    settings_ = settings;
    drive_ = nullptr;
    failure_.clear();
    survey_.reset();
    scan_.reset();
    reader_.cancel();
    opener_.start(
        [=, this](Job& job, const JobRunner::Post& post) {
            job.report({"Opening", 0, 0});
            const auto recording = open_recording(source, job);
            post([this, recording] { recording_ = recording; });
            const auto drive =
                std::make_shared<const Drive>(assemble_drive(recording, source.reading));
            post([=, this] {
                drive_ = drive;

                emit drive_changed();
                show_scan(std::min(shown, drive->scans.size() - 1));
            });
            if (!drive->recording) return;
            post([this, survey = survey_drive(*drive, settings, job)] {
                survey_ = survey;
                emit survey_changed();
            });
        },
        [this](const QString& message) {
            failure_ = message;
            emit drive_changed();
        });
    recording_ = nullptr;
    emit drive_changed();
}

void DrivePreview::show_scan(std::size_t number) {
    if (!drive_) return;
    const auto show = [this](ShownScan scan) {
        scan_ = std::move(scan);
        emit scan_changed();
    };
    reader_.start(
        [show, number, drive = drive_, settings = settings_](Job& /*job*/,
                                                             const JobRunner::Post& post) {
            const Cloud cloud = ScanSource(*drive).read(number, settings).cloud;
            post(
                [show, scan = ShownScan{
                           number, cloud.size(), {view_from_above(cloud), view_from_side(cloud)}}] {
                    show(scan);
                });
        },
        [show, number](const QString& message) { show({.number = number, .failure = message}); });
}

}  // namespace loopscope::ui
