
#include "app/cli/commands.h"
#include "app/cli/result_json.h"
#include "core/base/files.h"
#include "core/check/checked_study.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/report/report.h"

namespace loopscope::cli {

Report run_report(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const std::string file = arguments.out_file.empty() ? "report.html" : arguments.out_file;
    const auto study = open_checked_study(project, job);
    const Result result = study->run(study->resolve(project.user_config), job);
    write_atomically(file, make_report(*study, result, threshold_of(result), job));
    const Json json = {
        {"file", file}, {"simulated", study->is_simulated()}, {"warnings", result.warnings}};
    return {arguments.json ? to_output(json)
                           : result_heading(*study, result) + "\n" + row("wrote", file),
            result.warnings};
}

}  // namespace loopscope::cli
