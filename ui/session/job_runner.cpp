#include "ui/session/job_runner.h"

#include "core/base/error.h"

namespace loopscope::ui {

JobRunner::~JobRunner() {
    if (job_) job_->cancel();
}

void JobRunner::start(std::function<void(Job&, const Post&)> work) {
    if (job_) job_->cancel();
    const Post post = [this, generation = ++generation_](std::function<void()> call) {
        QMetaObject::invokeMethod(
            this,
            [this, generation, call = std::move(call)] {
                if (generation == generation_) call();
            },
            Qt::QueuedConnection);
    };
    job_ = std::make_shared<Job>([this, post](const Progress& progress) {
        post([this, progress] {
            progress_ = progress;
            emit changed();
        });
    });
    worker_.submit([this, post, job = job_, work = std::move(work)] {
        try {
            job->throw_if_cancelled();
            const Job::OnThisThread current(*job);
            work(*job, post);
        } catch (const Cancelled&) {
            return;
        } catch (const std::exception& error) {
            post([this, message = QString::fromUtf8(error.what())] { emit failed(message); });
        }
        post([this] { cancel(); });
    });
    progress_ = {};
    emit changed();
}

void JobRunner::cancel() {
    if (!job_) return;
    job_->cancel();
    job_ = nullptr;
    ++generation_;
    emit changed();
}

}  // namespace loopscope::ui
