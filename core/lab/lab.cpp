#include "core/lab/lab.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/project/open_drive.h"
#include "core/registration/fit_quality.h"

namespace loopscope::lab {
namespace {

std::string key_of(const Sketch& sketch) {
    return fmt::format("{}{}", sketch.walls, sketch.poles);
}

int scan_in(const World& world, const State& state) {
    return std::min(state.values[kScan], world.scans() - 1);
}

Cloud2 from_above(const PreparedScan& scan, const Pose& T_first_sensor) {
    constexpr double kCellM = 0.15;
    return flattened(
        transformed(above_ground(scan), T_first_sensor * scan.T_level_sensor.inverse()), kCellM);
}

}  // namespace

std::string Frame::provenance() const {
    if (is_cast) return "Simulated: the scan is cast again, so occlusion is real.";
    return fmt::format("{}: the points are moved, so nothing new comes into view.",
                       is_simulated ? "Simulated" : "Recorded");
}

std::shared_ptr<Study> Lab::study(const State& state, Job& job) {
    if (state.values[kWorld] == "drive") {
        if (!drive_) throw UsageError("No drive is open. Open one, or choose another scene.");
        return drive_;
    }
    const std::string name(state.values[kWorld] == "stereo" ? kStereoSampleName : kSampleName);
    return *samples_.find_or_make(name, [&] { return open_study({.drive = {name}}, job); });
}

std::shared_ptr<const World> Lab::world(const std::string& name, const State& state, Job& job) {
    if (name == "sketch")
        return *sketches_.find_or_make(key_of(state.sketch),
                                       [&] { return std::make_shared<const World>(state.sketch); });
    return *worlds_.find_or_make(name, [&] {
        job.report({"Building the scene", 0, 0});
        return name == "town" ? std::make_shared<const World>()
                              : std::make_shared<const World>(study(state, job));
    });
}

std::vector<std::shared_ptr<const PairExperiment>> Lab::experiments(const State& state, Job& job) {
    const std::string name = state.values[kWorld];
    const auto scene = world(name, state, job);
    const int scan = scan_in(*scene, state);
    std::vector<std::shared_ptr<const PairExperiment>> made(state.methods.size());
    job.for_each(made.size(), [&](std::size_t i) {
        const ResolvedConfig config = scene->resolve(state.methods[i].user_config);
        const std::string key =
            fmt::format("{} {} {}", name == "sketch" ? key_of(state.sketch) : name, scan,
                        config.key(Stage::accept));
        made[i] = experiments_.find_or_make(key, [&] {
            // A sketch has too little in it to learn from.
            const auto teacher =
                name == "sketch" && config.needs_model() ? world("town", state, job) : scene;
            return PairExperiment(scene, scan, config, teacher->model(config, job));
        });
    });
    return made;
}

Frame Lab::frame(const State& state, Job& job) {
    const auto ready = experiments(state, job);
    const auto scene = world(state.values[kWorld], state, job);
    Frame frame{state,
                scan_in(*scene, state),
                scene->scans(),
                ready.at(0)->casts(),
                scene->is_simulated(),
                std::vector<Column>(ready.size())};
    job.for_each(ready.size(), [&](std::size_t i) {
        auto pair = std::make_shared<PairInspection>();
        Column& column = frame.columns[i] = {state.methods[i].label(), ready[i]->baselines(),
                                             ready[i]->read(state.values, pair.get()), pair};
        if (!pair->query.scan) return;
        if (state.values[kPage] == "frequencies")
            column.masked = mask_frequencies(pair->query.trace, state.values);
        if (i == 0)
            frame.structure = {.query = from_above(*pair->query.scan, *pair->reference),
                               .match = from_above(*pair->match.scan, Pose::Identity())};
    });
    if (std::ranges::any_of(frame.columns, [](const Column& one) { return !one.pair->query.scan; }))
        frame.columns.clear();
    return frame;
}

}  // namespace loopscope::lab
