#pragma once

#include "core/tuning/validation.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// Keeps the session's setting validated on the project's list of drives. With an empty list, it
/// works only while somebody looks.
class Validator : public QObject {
    Q_OBJECT

public:
    explicit Validator(Session& session);

    Session& session() const { return session_; }
    void set_watched(bool watched);

    /// This is null until there is one. While is_busy(), it is of an earlier setting.
    const std::shared_ptr<const Validation>& validation() const { return validation_; }
    const QString& failure() const { return failure_; }

    /// The listed drives that have been opened.
    const std::vector<OpenedDrive>& opened() const { return opened_; }

    /// These are edits of the project. The open drive can be held out, but not removed.
    void add_drive(const DriveSource& source);
    void remove_drive(const DriveSource& source);
    void hold_out(const DriveSource& source, bool is_held_out);

    bool is_busy() const { return runner_.is_busy() || delay_.isActive(); }
    const Progress& progress() const { return runner_.progress(); }

signals:
    void changed();
    void activity_changed();

private:
    void schedule();
    void start();

    Session& session_;
    bool is_watched_ = false;
    std::shared_ptr<const Validation> validation_;
    QString failure_;
    std::vector<OpenedDrive> opened_;
    std::string opened_read_key_;
    QTimer delay_;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
