#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/diagnosis/verdict.h"
#include "core/export/matches.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/study/study.h"

namespace loopscope::cli {
namespace {

Drive drive_of(const std::filesystem::path& scan, DriveSource source) {
    source.path = scan;
    return read_lone_scan(source);
}

Json pose_json(const std::optional<PoseEstimate>& estimate) {
    Json json = {{"x", nullptr}, {"y", nullptr}, {"yaw_deg", nullptr}};
    if (!estimate) return json;
    const Pose2 pose = to_planar(estimate->T_match_query);
    json["yaw_deg"] = pose.yaw_deg;
    if (estimate->has_translation) {
        json["x"] = pose.x;
        json["y"] = pose.y;
    }
    return json;
}

std::string pose_text(const std::optional<PoseEstimate>& estimate) {
    if (!estimate) return "none";
    return format_pose(*estimate) + (estimate->has_translation ? "" : " (no translation)");
}

/// Two scans of one kind of sensor cover about as much ground.
bool seems_merged(const PreparedScan& map, const PreparedScan& query) {
    constexpr std::size_t kMaxAreaRatio = 3;
    return flattened(map.cloud, 1).size() > kMaxAreaRatio * flattened(query.cloud, 1).size();
}

}  // namespace

Report run_pair(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const UserConfig& user_config = project.user_config;
    Study study(drive_of(arguments.query_scan, project.drive),
                drive_of(arguments.map_scan, project.drive), user_config.overrides, job);
    ResolvedConfig config = study.resolve(user_config);
    // Two lone scans have no reference poses, but nor is there anything to judge.
    std::erase_if(config.choices,
                  [](const PresetChoice& choice) { return choice.parameter == &kRefine; });
    config.values.set(kRefine, user_config.overrides[kRefine]);
    const ModelPointer model = study.model(config, job);
    const PairInspection pair = study.inspect(config, 0, 0);

    std::vector<std::string> warnings = idle_parameter_warnings(config);
    warnings.insert(warnings.end(), config.warnings.begin(), config.warnings.end());
    for (const Drive* drive : {&study.drive(), &study.database_drive()}) {
        const auto dropped =
            check_drive(*drive, config.values, job).trouble.warnings(drive->name, "scan");
        warnings.insert(warnings.end(), dropped.begin(), dropped.end());
        warnings.insert(warnings.end(), drive->warnings.begin(), drive->warnings.end());
    }
    if (seems_merged(*pair.match.scan, *pair.query.scan))
        warnings.push_back(fmt::format(
            "{} covers far more ground than the query. If it is a merged cloud, this pose is "
            "likely "
            "wrong, since pair looks only round its origin. Use `loopscope-cli locate` instead.",
            study.database_drive().name));
    Json json = {{"distance", pair.comparison.distance}, {"pose", pose_json(pair.estimate)}};
    std::string text = config_rows(config, model) + "\nThe query in the map scan's frame\n" +
                       row("distance", fmt::format("{:.4f}", pair.comparison.distance)) +
                       row("pose", pose_text(pair.estimate));

    if (arguments.refine || user_config.overrides[kRefine]) {
        const IcpResult icp = refine(pair, config, job);
        json["icp"] = {{"converged", icp.converged},       {"mean_squared_m2", icp.fit.fitness_m2},
                       {"overlap", icp.fit.overlap},       {"inlier_rmse_m", icp.fit.inlier_rmse_m},
                       {"constraint", icp.fit.constraint}, {"start", json["pose"]}};
        if (icp.converged) {
            json["pose"] = pose_json(PoseEstimate{icp.T_target_source});
            text += row("refined by 3-D ICP", pose_text(PoseEstimate{icp.T_target_source}));
            text += row("overlap, inlier RMSE",
                        fmt::format("{:.2f}, {:.2f} m", icp.fit.overlap, icp.fit.inlier_rmse_m));
            text += row("ICP mean squared error", fmt::format("{:.3f} m²", icp.fit.fitness_m2));
        } else {
            warnings.emplace_back(
                "3-D ICP found too few pairs, so the pose is not refined. Raise refine.reach_m.");
        }
    }
    for (const TraceValue& value : pair.trace.values)
        text += row(value.quantity.title(), fmt::format("{:.4g}", value.value));
    if (!arguments.image_folder.empty()) {
        for (const auto& file : write_trace_images(pair, arguments.image_folder)) {
            json["images"].push_back(file.string());
            text += row("wrote", file.string());
        }
    }
    json["model"] = model ? Json(model->summary()) : Json();
    add_config(config, json);
    json["warnings"] = warnings;
    return {arguments.json ? to_output(json) : text, warnings};
}

}  // namespace loopscope::cli
