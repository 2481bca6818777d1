#include "app/cli/command_line.h"
#include "core/base/text.h"
#include "core/preprocess/imitation.h"
#include "core/project/open_drive.h"
#include "python/bindings/bindings.h"

namespace loopscope::bindings {
namespace {

using Words = std::vector<std::string>;

py::bytearray poses_buffer(const std::vector<Pose>& poses) {
    std::vector<double> rows(16 * poses.size());
    for (std::size_t i = 0; i < poses.size(); ++i)
        Eigen::Matrix<double, 4, 4, Eigen::RowMajor>::Map(&rows[16 * i]) = poses[i].matrix();
    return to_buffer<double>(rows);
}

/// Runs the command line's own commands, and keeps the Study and its caches between them. One
/// thread at a time may use it.
class Workbench {
public:
    /// Returns the command's standard output, and its warnings.
    py::tuple run(const Words& words, const py::function& progress) {
        cli::Invocation invocation = cli::parse_command(words);
        invocation.arguments.open_study = [this](const Project& project, Job& job) {
            check_data(*study_for(project, job), project.user_config, job);
            return study_;
        };
        cli::Report report;
        run_interruptibly([&](Job& job) { report = invocation.run(job); }, progress);
        for (std::string& warning : report.warnings) warning = valid_utf8(warning);
        return py::make_tuple(valid_utf8(report.text), report.warnings);
    }

    // The next three take the words of `eval`.

    py::dict open(const Words& words, const py::function& progress) {
        with_study(words, progress,
                   [this](const ResolvedConfig& config) { reading_ = config.values; });
        opened_ = study_;
        const Drive& drive = opened_->drive();
        py::dict facts;
        facts["name"] = valid_utf8(drive.name);
        facts["scans"] = drive.scans.size();
        facts["reference"] = poses_buffer(drive.ground_truth.poses);
        facts["odometry"] = poses_buffer(drive.odometry);
        facts["stamps_ns"] = to_buffer<std::int64_t>(drive.stamps_ns);
        return facts;
    }

    py::bytearray scan(std::size_t number) const {
        Cloud cloud;
        {
            const py::gil_scoped_release released;
            ParameterValues single = reading_;
            cloud = opened_->retrieval()
                        .queries()
                        .source()
                        .read(number, single.set(kImitate, false))
                        .cloud;
        }
        return to_buffer<Point>(cloud);
    }

    py::list images(const Words& words, int scan, const py::function& progress) {
        Trace trace;
        with_study(words, progress, [&](const ResolvedConfig& config) {
            trace = study_->inspect(config, scan, study_->has_map() ? 0 : scan).query.trace;
        });
        const auto axis = [](const Axis& one) {
            return py::make_tuple(one.quantity.title(), one.from, one.to);
        };
        py::list images;
        for (const TraceImage& image : trace.images)
            images.append(py::make_tuple(
                image.name, to_buffer(std::span(image.pixels.data(), image.pixels.size())),
                py::make_tuple(image.pixels.rows(), image.pixels.cols()), axis(image.rows),
                axis(image.columns), image.value.title()));
        return images;
    }

private:
    const std::shared_ptr<Study>& study_for(const Project& project, Job& job) {
        auto source =
            std::tuple(project.drive, project.maps, read_key(project.user_config.overrides));
        if (!study_ || source != source_) {
            study_ = open_study(project, job);
            source_ = std::move(source);
        }
        return study_;
    }

    void with_study(const Words& words, const py::function& progress,
                    const std::function<void(const ResolvedConfig&)>& work) {
        cli::Invocation invocation = cli::parse_command(words);
        invocation.command = [&](const cli::Arguments& arguments, Job& job) {
            const Project project = arguments.options.to_project();
            const ResolvedConfig config = study_for(project, job)->resolve(project.user_config);
            if (opened_) study_->model(config, job);
            work(config);
            return cli::Report();
        };
        run_interruptibly([&](Job& job) { invocation.run(job); }, progress);
    }

    std::shared_ptr<Study> study_;
    std::tuple<DriveSource, std::vector<DriveSource>, std::string> source_;
    // Scans are read as the drive was opened, whatever a later command sets.
    std::shared_ptr<Study> opened_;
    ParameterValues reading_;
};

}  // namespace

void bind_drive(py::module_& module) {
    py::class_<Workbench>(module, "Workbench")
        .def(py::init())
        .def("run", &Workbench::run)
        .def("open", &Workbench::open)
        .def("scan", &Workbench::scan)
        .def("images", &Workbench::images);
}

}  // namespace loopscope::bindings
