#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>

#include "core/base/job.h"

// Arrays cross as plain buffers. Debian's pybind11 knows only the layout of NumPy 1's own objects.

namespace loopscope::bindings {

namespace py = pybind11;

template <typename Number>
py::bytearray to_buffer(std::span<const Number> numbers) {
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

/// Runs the work on another thread, without the GIL. Meanwhile this thread calls
/// `progress(activity, done, total)`, and cancels the work on Ctrl-C.
void run_interruptibly(const std::function<void(Job&)>& work, const py::function& progress);

void bind_drive(py::module_& module);
void bind_detector(py::module_& module);

}  // namespace loopscope::bindings
