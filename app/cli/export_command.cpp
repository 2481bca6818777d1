#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/result_json.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/study/correction.h"
#include "core/study/open_drive.h"

namespace loopscope::cli {

Report run_export(const Arguments& arguments, Job& job) {
    if (arguments.loops_file.empty() && arguments.trajectory_file.empty())
        throw UsageError("Give --loops, --trajectory or both.");
    const Project project = arguments.options.to_project();
    const auto study = open_study(project, job);
    if (!arguments.trajectory_file.empty()) odometry_of(*study);  // fails before the run, not after
    const Result result = study->run(study->resolve(project.configuration), job);
    const std::vector<GraphEdge> loops = accepted_edges(result, threshold_of(result));

    Json json = {{"simulated", study->is_simulated()},
                 {"threshold", threshold_of(result)},
                 {"loops", loops.size()}};
    std::string text =
        result_heading(*study, result) + "\n" + row("accepted", counted(loops.size(), "loop"));
    if (const std::string& file = arguments.loops_file; !file.empty()) {
        write_atomically(file, loops_file_content(file, *study, loops));
        text += row("wrote", file);
    }
    if (const std::string& file = arguments.trajectory_file; !file.empty()) {
        const Correction correction = correct_odometry(*study, loops, result.setup.values, job);
        write_atomically(file, trajectory_file_content(file, study->drive(), correction.poses));
        text += row("wrote", file);
        if (correction.error_before_m && correction.error_after_m) {
            json["trajectory_error_m"] = {{"before", *correction.error_before_m},
                                          {"after", *correction.error_after_m}};
            text += row("trajectory error",
                        fmt::format("{:.2f} m before, {:.2f} m after", *correction.error_before_m,
                                    *correction.error_after_m));
        }
    }
    json["warnings"] = result.warnings;
    return {arguments.json ? to_output(json) : text, result.warnings};
}

}  // namespace loopscope::cli
