#include "core/base/job.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <future>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {

constexpr std::chrono::milliseconds kReportInterval{50};

namespace {

thread_local const Job* job_of_this_thread = nullptr;

}  // namespace

Job::OnThisThread::OnThisThread(const Job& job)
    : earlier_(std::exchange(job_of_this_thread, &job)) {}

Job::OnThisThread::~OnThisThread() {
    job_of_this_thread = earlier_;
}

bool Job::is_cancelled_on_this_thread() {
    return job_of_this_thread != nullptr && job_of_this_thread->cancelled();
}

void Job::throw_if_cancelled_on_this_thread() {
    if (is_cancelled_on_this_thread()) throw Cancelled();
}

std::string Progress::text() const {
    return total == 0 ? activity
                      : activity + ": " + with_commas(done) + " of " + with_commas(total);
}

void Job::throw_if_cancelled() const {
    if (cancelled_) throw Cancelled();
}

void Job::set_heading(std::string heading) {
    throw_if_cancelled();
    const std::lock_guard lock(report_mutex_);
    heading_ = std::move(heading);
}

void Job::report(Progress progress) {
    if (!listener_) return;
    const std::lock_guard lock(report_mutex_);
    const auto now = std::chrono::steady_clock::now();
    const bool at_an_end = progress.done == 0 || progress.done == progress.total;
    if (!at_an_end && now - last_report_ < kReportInterval) return;
    last_report_ = now;
    if (!heading_.empty()) progress.activity = heading_ + ". " + progress.activity;
    listener_(progress);
}

void Job::for_each(const std::string& activity, std::size_t count,
                   const std::function<void(std::size_t)>& step) {
    report({activity, 0, count});
    std::atomic<std::size_t> done = 0;
    for_each(count, [&](std::size_t index) {
        step(index);
        report({activity, ++done, count});
    });
}

void Job::for_each(std::size_t count, const std::function<void(std::size_t)>& step) const {
    const auto checked_step = [&](std::size_t index) {
        throw_if_cancelled();
        const OnThisThread current(*this);
        step(index);
    };
#ifdef __SANITIZE_THREAD__
    // The sanitizer cannot see the synchronisation inside Debian's TBB, so plain threads stand in.
    const auto every_other = [&](std::size_t first) {
        for (std::size_t index = first; index < count; index += 2) checked_step(index);
    };
    std::future<void> odd = std::async(std::launch::async, every_other, 1);
    every_other(0);
    odd.get();
#else
    tbb::parallel_for(std::size_t{0}, count, checked_step);
#endif
}

void limit_threads(int threads) {
    static const tbb::global_control kLimit(tbb::global_control::max_allowed_parallelism, threads);
}

void with_threads(int threads, const std::function<void()>& work) {
    tbb::task_arena(threads > 0 ? threads : tbb::task_arena::automatic).execute(work);
}

}  // namespace loopscope
