#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/text.h"
#include "core/simulation/drive_writer.h"
#include "core/simulation/sample.h"

namespace loopscope::cli {

Report run_simulate(const Arguments& arguments, Job& job) {
    const std::string& file = arguments.scene_file;
    const Scene scene =
        file.empty() ? sample_scene(arguments.drive) : parse_scene(read_text(file), file);
    DrivePlan plan = scene.drive(arguments.drive);
    plan.seed = arguments.seed.value_or(plan.seed);
    const Simulator simulator(
        scene, plan, scene.sensor(arguments.sensor.empty() ? plan.sensor : arguments.sensor));
    write_drive(simulator, arguments.output_folder, job);

    const std::size_t scans = simulator.poses().size();
    const double length_m = path_length_m(simulator.poses());
    const Json json = {{"folder", arguments.output_folder},
                       {"simulated", true},
                       {"drive", plan.name},
                       {"sensor", simulator.sensor().name},
                       {"seed", plan.seed},
                       {"scans", scans},
                       {"length_m", length_m}};
    return {arguments.json
                ? to_output(json)
                : fmt::format("Simulated drive {} with the {} sensor: {} over {:.0f} m, in {}\n",
                              plan.name, simulator.sensor().name, counted(scans, "scan"), length_m,
                              arguments.output_folder)};
}

}  // namespace loopscope::cli
