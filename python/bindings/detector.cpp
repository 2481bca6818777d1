#include <loopscope/detector.h>

#include "core/config/user_methods.h"
#include "python/bindings/bindings.h"

namespace loopscope::bindings {
namespace {

/// The buffer is float32, N × 3 or N × 4, in C order.
Detector::Scan scan_in(const py::buffer& points, std::optional<std::int64_t> stamp_ns) {
    const py::buffer_info buffer = points.request();
    const auto* first = static_cast<const float*>(buffer.ptr);
    Detector::Scan scan(first, buffer.shape.at(0), sizeof(float) * buffer.shape.at(1),
                        buffer.shape[1] > 3 ? first + 3 : nullptr);
    return stamp_ns ? scan.set_stamp_ns(*stamp_ns) : scan;
}

Detector make_detector(const std::string& file, const std::string& text,
                       const std::string& interpreter, bool trusts) {
    const NamedCode named(trusts ? NamedCode::Policy::trusted : NamedCode::Policy::needs_consent);
    assign_python_setting("python.interpreter=" + interpreter);
    return file.empty() ? Detector::from_parameters(text) : Detector(file);
}

}  // namespace

void bind_detector(py::module_& module) {
    using Candidate = Detector::Candidate;
    using Trajectory = Detector::Trajectory;
    const auto released = py::call_guard<py::gil_scoped_release>();
    py::class_<Detector::Scan>(module, "Scan").def(py::init(&scan_in));
    py::class_<Candidate>(module, "Candidate")
        .def("query", &Candidate::query)
        .def("match", &Candidate::match)
        .def("query_stamp_ns", &Candidate::query_stamp_ns)
        .def("match_stamp_ns", &Candidate::match_stamp_ns)
        .def("is_loop", &Candidate::is_loop)
        .def("verdict", [](const Candidate& one) { return static_cast<int>(one.verdict()); })
        .def("reason", &Candidate::reason)
        .def("distance", &Candidate::distance)
        .def("relative_score", &Candidate::relative_score)
        .def("T_match_query", &Candidate::T_match_query)
        .def("has_translation", &Candidate::has_translation)
        .def("covariance", &Candidate::covariance);
    py::class_<Trajectory>(module, "Trajectory")
        .def("size", &Trajectory::size)
        .def("scan", &Trajectory::scan)
        .def("stamp_ns", &Trajectory::stamp_ns)
        .def("pose", &Trajectory::pose)
        .def("is_linked", &Trajectory::is_linked)
        .def("warning", &Trajectory::warning);
    module.def("make_detector", &make_detector, released);
    py::class_<Detector>(module, "Detector")
        .def("add_scan", &Detector::add_scan, released)
        .def("locate_scan", &Detector::locate_scan, released)
        .def("candidates", &Detector::candidates, released)
        .def("trajectory", &Detector::trajectory, released)
        .def("start_session", &Detector::start_session)
        .def("set_threads", &Detector::set_threads)
        .def("keyframes", &Detector::keyframes)
        .def("save_map", &Detector::save_map, released)
        .def("load_map",
             [](Detector& detector, const std::string& file, const py::function& progress) {
                 run_interruptibly([&](Job& /*job*/) { detector.load_map(file); }, progress);
             });
}

}  // namespace loopscope::bindings
