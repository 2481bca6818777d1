#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace loopscope::ui {

/// A background thread for which only the newest task matters.
class Worker {
public:
    /// Must not throw.
    using Task = std::function<void()>;

    enum class Priority { normal, low };

    explicit Worker(Priority priority = Priority::normal);

    /// Waits for the running task, and then for the waiting one.
    ~Worker();

    /// Takes the place of any task that has not started yet.
    void submit(Task task);

private:
    void serve(Priority priority);

    std::mutex mutex_;
    std::condition_variable woken_;
    Task waiting_;
    bool closing_ = false;
    std::thread thread_;
};

}  // namespace loopscope::ui
