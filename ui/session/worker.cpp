#include "ui/session/worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include <utility>

namespace loopscope::ui {

constexpr int kLowPriorityNiceness = 10;

Worker::Worker(Priority priority) : thread_([this, priority] { serve(priority); }) {}

Worker::~Worker() {
    {
        const std::lock_guard lock(mutex_);
        closing_ = true;
    }
    woken_.notify_one();
    thread_.join();
}

void Worker::submit(Task task) {
    {
        const std::lock_guard lock(mutex_);
        std::swap(waiting_, task);
    }
    woken_.notify_one();
}

void Worker::serve(Priority priority) {
    // On Linux this lowers one thread, and the pool threads that it starts inherit the setting.
    if (priority == Priority::low) setpriority(PRIO_PROCESS, gettid(), kLowPriorityNiceness);
    for (;;) {
        std::unique_lock lock(mutex_);
        woken_.wait(lock, [&] { return waiting_ || closing_; });
        if (!waiting_) return;
        const Task task = std::exchange(waiting_, {});
        lock.unlock();
        task();
    }
}

}  // namespace loopscope::ui
