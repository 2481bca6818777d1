#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

namespace loopscope {

struct Progress {
    std::string activity;
    std::size_t done = 0;
    std::size_t total = 0;  // 0 if unknown

    /// The x and y of the trajectory so far, in metres, if the work is making one.
    std::vector<std::array<float, 2>> path;

    /// "Describing keyframes: 12 of 1,546".
    std::string text() const;
};

/// Progress reporting and cancellation for one piece of long work.
class Job {
public:
    /// Called from working threads, one call at a time and at most about 20 times a second.
    using Listener = std::function<void(const Progress&)>;

    explicit Job(Listener listener = {}) : listener_(std::move(listener)) {}

    void cancel() { cancelled_ = true; }
    bool cancelled() const { return cancelled_; }
    void throw_if_cancelled() const;

    /// Makes the job this thread's for as long as it lives. for_each() does so for its steps.
    class OnThisThread {
    public:
        explicit OnThisThread(const Job& job);
        ~OnThisThread();
        OnThisThread(const OnThisThread&) = delete;
        OnThisThread& operator=(const OnThisThread&) = delete;

    private:
        const Job* earlier_;
    };

    // A method is not given the job, and may still wait for long.
    static bool is_cancelled_on_this_thread();
    static void throw_if_cancelled_on_this_thread();

    void report(Progress progress);

    /// Goes before each later activity, as in "Trial 3 of 40".
    void set_heading(std::string heading);

    /// Runs step(0 … count − 1) on all cores, with progress.
    void for_each(const std::string& activity, std::size_t count,
                  const std::function<void(std::size_t)>& step);

    /// The same without progress, for a caller that reports its own.
    void for_each(std::size_t count, const std::function<void(std::size_t)>& step) const;

private:
    Listener listener_;
    std::atomic<bool> cancelled_ = false;
    std::mutex report_mutex_;
    std::string heading_;
    std::chrono::steady_clock::time_point last_report_;
};

/// Runs `work` with every Job inside it limited to `threads` threads; 0 means all cores.
void with_threads(int threads, const std::function<void()>& work);

/// Limits the threads of all parallel work for the rest of the process. Only the first call counts.
void limit_threads(int threads);

}  // namespace loopscope
