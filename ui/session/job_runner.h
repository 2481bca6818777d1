#pragma once

#include <QObject>

#include "core/base/job.h"
#include "ui/session/worker.h"

namespace loopscope::ui {

/// Runs one job at a time off the GUI thread. Starting a job cancels the one before.
class JobRunner : public QObject {
    Q_OBJECT

public:
    /// Has a function called on the GUI thread, unless the job is cancelled by then.
    using Post = std::function<void(std::function<void()>)>;
    using Work = std::function<void(Job&, const Post&)>;
    using OnFailure = std::function<void(const QString&)>;

    explicit JobRunner(Worker::Priority priority = Worker::Priority::normal) : worker_(priority) {}
    ~JobRunner() override;

    void start(Work work, OnFailure on_failure);
    void cancel();

    bool is_busy() const { return job_ != nullptr; }
    const Progress& progress() const { return progress_; }

signals:
    /// The progress, or whether there is a job at all.
    void changed();

private:
    std::shared_ptr<Job> job_;
    int generation_ = 0;
    Progress progress_;
    Worker worker_;
};

}  // namespace loopscope::ui
