#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/check/survey.h"
#include "core/config/user_config.h"
#include "core/methods/trace.h"
#include "ui/session/job_runner.h"

namespace loopscope::ui {

/// Opens a source in the background, to show what it holds before it replaces the open drive.
class DrivePreview : public QObject {
    Q_OBJECT

public:
    struct ShownScan {
        std::size_t number = 0;
        std::size_t points = 0;
        std::vector<TraceImage> views;  // none if it cannot be read
        QString failure;
    };

    DrivePreview();

    void open(const DriveSource& source, const UserConfig& user_config);
    void show_scan(std::size_t number);

    /// This is null while the drive is being opened, and if that failed.
    const std::shared_ptr<const Drive>& drive() const { return drive_; }
    const QString& failure() const { return failure_; }

    /// Also that of a source whose poses could not be used, for its lists of topics.
    const std::shared_ptr<const Recording>& recording() const { return recording_; }

    const std::optional<DriveSurvey>& survey() const { return survey_; }
    const std::optional<ShownScan>& scan() const { return scan_; }

    bool is_busy() const { return opener_.is_busy() || reader_.is_busy(); }
    bool is_opening() const { return opener_.is_busy(); }
    const Progress& progress() const { return opener_.progress(); }

signals:
    void drive_changed();
    void survey_changed();
    void scan_changed();
    void activity_changed();

private:
    ParameterValues settings_;
    std::shared_ptr<const Drive> drive_;
    std::shared_ptr<const Recording> recording_;
    QString failure_;
    std::optional<DriveSurvey> survey_;
    std::optional<ShownScan> scan_;
    std::size_t wanted_scan_ = 0;
    JobRunner opener_;
    JobRunner reader_;
};

}  // namespace loopscope::ui
