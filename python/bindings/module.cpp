#include <future>

#include "core/base/text.h"
#include "core/config/user_methods.h"
#include "python/bindings/bindings.h"

namespace loopscope::bindings {
namespace {

/// A message may hold a file's name that is no UTF-8.
template <typename Error>
void add_exception(py::module_& module, const char* name, py::handle base) {
    static const py::handle kType = py::exception<Error>(module, name, base).release();
    // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
    py::register_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(thrown);
        } catch (const Error& error) {
            PyErr_SetString(kType.ptr(), valid_utf8(error.what()).c_str());
        }
    });
}

}  // namespace

void run_interruptibly(const std::function<void(Job&)>& work, const py::function& progress) {
    std::mutex mutex;
    std::optional<Progress> latest;
    Job job([&](const Progress& reported) {
        const std::lock_guard lock(mutex);
        latest = reported;
    });
    std::future<void> done = std::async(std::launch::async, [&] {
        const Job::OnThisThread current(job);
        work(job);
    });
    const auto has_ended = [&] {
        const py::gil_scoped_release released;
        return done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    };
    try {
        for (bool is_last = false; !is_last;) {
            is_last = has_ended();
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            std::unique_lock lock(mutex);
            const std::optional<Progress> shown = std::exchange(latest, std::nullopt);
            lock.unlock();
            if (shown) progress(valid_utf8(shown->activity), shown->done, shown->total);
        }
    } catch (...) {
        job.cancel();
        const py::gil_scoped_release released;
        done.wait();
        throw;
    }
    done.get();
}

}  // namespace loopscope::bindings

PYBIND11_MODULE(_core, module) {
    using namespace loopscope;
    using namespace loopscope::bindings;
    module.attr("version") = LOOPSCOPE_VERSION;
    add_exception<InputError>(module, "InputError", PyExc_OSError);
    add_exception<UsageError>(module, "UsageError", PyExc_ValueError);
    add_exception<MethodError>(module, "MethodError", PyExc_RuntimeError);
    add_exception<ConsentNeeded>(module, "ConsentError", module.attr("MethodError"));
    bind_drive(module);
    bind_detector(module);
}
