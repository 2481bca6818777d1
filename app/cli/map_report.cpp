#include "app/cli/map_report.h"

#include <fmt/format.h>

#include "core/study/map_quality.h"

namespace loopscope::cli {
namespace {

Json measures_json(const MapMeasures& measures) {
    const PassAgreement& passes = measures.passes;
    const auto if_measured = [&](double length_m) {
        return passes.meetings > passes.misfits ? Json(length_m) : Json();
    };
    Json json = {
        {"wall_thickness_m", measures.wall_thickness_m ? Json(*measures.wall_thickness_m) : Json()},
        {"meetings", passes.meetings},
        {"misfits", passes.misfits},
        {"median_disagreement_m", if_measured(passes.median_m)},
        {"max_disagreement_m", if_measured(passes.max_m)},
        {"worst_places", Json::array()}};
    for (const Disagreement& place : passes.worst_places)
        json["worst_places"].push_back(
            {{"query", place.query},
             {"match", place.match},
             {"disagreement_m", place.fits() ? Json(place.offset_m) : Json()}});
    return json;
}

}  // namespace

std::string report_error(const Correction& correction, Json& json) {
    if (!correction.error_before_m || !correction.error_after_m) return {};
    json["trajectory_error_m"] = {{"before", *correction.error_before_m},
                                  {"after", *correction.error_after_m}};
    return row(
        "trajectory error",
        fmt::format(
            "{:.2f} m before, {:.2f} m after{}", *correction.error_before_m,
            *correction.error_after_m,
            correction.projection.empty() ? "" : ", against the fixes that it was fitted to"));
}

std::string report_sessions(const Study& study, const SessionLinks& links, Json& json) {
    const std::vector<const Drive*> drives = study.drives();
    std::string text;
    for (int session = 0; session < links.size(); ++session) {
        const Drive& drive = *drives[session];
        const Eigen::VectorXi loops = links.loops.row(session);
        json["sessions"].push_back({{"name", drive.name},
                                    {"scans", drive.scans.size()},
                                    {"is_cloud", drive.is_cloud()},
                                    {"is_placed", links.is_placed(session)},
                                    {"loops", std::vector(loops.begin(), loops.end())}});
        text +=
            row(fmt::format("session {}", session + 1), drive.name + ": " + links.text(session));
    }
    return text;
}

std::string report_quality(const Study& study, const Result& result,
                           const std::vector<LoopEdge>& loops, const Correction& correction,
                           Job& job, Json& json) {
    const MapQuality quality =
        measure_map(study, result.config, loops, correction,
                    merged_cloud_of(study, result.config.values, job, kPointsToMeasure), job);
    json["map_quality"] = {{"before", quality.before ? measures_json(*quality.before) : Json()},
                           {"after", measures_json(quality.after)}};
    std::string text;
    const auto table = quality.table();
    for (const std::vector<std::string>& figure : std::span(table).subspan(1))
        text +=
            row(figure[0], quality.before ? fmt::format("{} before, {} after", figure[1], figure[2])
                                          : figure[1]);
    return text;
}

}  // namespace loopscope::cli
