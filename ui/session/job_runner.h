#pragma once

#include <QObject>
#include <QString>

#include "core/base/job.h"
#include "ui/session/worker.h"

namespace loopscope::ui {

/// Runs one job at a time off the GUI thread. Starting a job cancels the one before, and nothing
/// that a cancelled job produces is delivered.
class JobRunner : public QObject {
    Q_OBJECT

public:
    /// Hands a value from the job to the GUI thread.
    template <typename Value>
    using Publish = std::function<void(Value)>;

    explicit JobRunner(Worker::Priority priority = Worker::Priority::normal) : worker_(priority) {}
    ~JobRunner() override;

    /// Runs `work(job)` in the background, and then calls `then` with its result on the GUI thread.
    template <typename Work, typename Then>
    void run(Work work, Then then) {
        using Value = std::invoke_result_t<Work, Job&>;
        stream<Value>([work = std::move(work)](
                          Job& job, const Publish<Value>& publish) { publish(work(job)); },
                      std::move(then));
    }

    /// Runs a job that has several results. `on_value` gets each of them on the GUI thread.
    template <typename Value>
    void stream(std::function<void(Job&, const Publish<Value>&)> work, Publish<Value> on_value) {
        start([work = std::move(work), on_value = std::move(on_value)](Job& job, const Post& post) {
            work(job, [&](Value value) {
                post([on_value, shared = std::make_shared<Value>(std::move(value))] {
                    on_value(std::move(*shared));
                });
            });
        });
    }

    void cancel();

    bool is_busy() const { return job_ != nullptr; }
    const Progress& progress() const { return progress_; }

signals:
    /// The progress has changed, or a job has started or ended.
    void changed();

    /// The job threw an error with this message.
    void failed(const QString& message);

private:
    using Post = std::function<void(std::function<void()>)>;

    void start(std::function<void(Job&, const Post&)> work);

    std::shared_ptr<Job> job_;
    int generation_ = 0;
    Progress progress_;
    Worker worker_;
};

}  // namespace loopscope::ui
