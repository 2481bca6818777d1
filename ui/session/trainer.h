#pragma once

#include "core/training/trainer_process.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// Trains the session's method on the open drive, in another process, and then has the session use
/// the result.
class Trainer : public QObject {
    Q_OBJECT

public:
    /// The session's method must be one that has a trainer.
    explicit Trainer(Session& session) : session_(session), method_(*session.config()->method) {}
    ~Trainer() override { stop(); }

    void start(const std::filesystem::path& out, bool resume);

    /// The trainer finishes its step and saves.
    void stop();

    bool is_running() const { return job_ != nullptr; }
    bool is_stopping() const { return job_ && job_->cancelled(); }
    const MethodInfo& method() const { return method_; }
    const std::filesystem::path& out() const { return out_; }
    const std::vector<training::TrainingPoint>& points() const { return points_; }
    const Progress& progress() const { return progress_; }

    /// How the last run ended, and its warnings.
    const QString& report() const { return report_; }

signals:
    void changed();

private:
    void later(const std::function<void()>& change);
    void finish(bool was_stopped);

    Session& session_;
    const MethodInfo& method_;
    std::filesystem::path out_;
    std::vector<training::TrainingPoint> points_;
    Progress progress_;
    QString report_;
    std::shared_ptr<Job> job_;
    // The process would inherit a low priority, and then starve on a busy machine.
    Worker worker_{Worker::Priority::normal};
};

}  // namespace loopscope::ui
