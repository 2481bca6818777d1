#include "core/simulation/sample.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/files.h"

#include "core/simulation/drive_writer.h"

namespace loopscope {

/// Raise this when the simulator's output changes, so that cached samples are made again.
constexpr int kSimulatorVersion = 2;

Scene sample_scene(std::string_view drive_name) {
    Scene office = parse_scene(kOfficeSceneText, "samples/office.toml");
    if (std::ranges::count(office.drives, drive_name, &DrivePlan::name) > 0) return office;
    return parse_scene(kSampleSceneText, "samples/town.toml");
}

fs::path cached_sample(std::string_view drive_name, Job& job) {
    const Scene scene = sample_scene(drive_name);
    const DrivePlan& plan = scene.drive(drive_name);
    const fs::path folder =
        cache_folder() / fmt::format("sample-{}-{}-{:08x}", plan.name, kSimulatorVersion,
                                     std::hash<std::string_view>()(scene.text) & 0xFFFFFFFF);
    if (is_written_drive(folder)) return folder;

    job.report({scene.ceiling_m > 0 ? "Building the office" : "Building the town", 0, 0});
    try {
        std::error_code ignored;
        fs::remove_all(folder, ignored);  // whatever a cache cleaner left of it
        write_drive(Simulator(scene, plan, scene.sensor(plan.sensor)), folder, job);
    } catch (const InputError&) {
        if (!is_written_drive(folder)) throw;  // else another process has just made it
    }
    return folder;
}

}  // namespace loopscope
