#pragma once

#include <ctime>

namespace loopscope {

/// Counts this thread's own processor time, so that other work on the machine does not add to it.
class Stopwatch {
public:
    double elapsed_ms() const { return now_ms() - start_ms_; }

private:
    static double now_ms() {
        timespec now{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
        return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
    }

    double start_ms_ = now_ms();
};

}  // namespace loopscope
