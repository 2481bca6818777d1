#include "core/report/map_section.h"

#include "core/base/error.h"
#include "core/report/html.h"
#include "core/study/map_quality.h"

namespace loopscope {

std::string map_section(const Study& study, const Result& result, Threshold threshold, Job& job) {
    constexpr std::size_t kReportedPlaces = 5;
    const std::string heading = "<h2>Is the map right?</h2>\n";
    const std::vector<LoopEdge> loops = loop_edges(study, result, threshold);
    const ParameterValues& settings = result.config.values;
    Correction correction;
    try {
        if (!has_only_reference(study))
            correction =
                correct_odometry(study, GraphLoops(study, loops), settings, job, result.drift);
    } catch (const InputError& error) {
        return heading + "<p>There is no map. " + html_text(error.what()) + "</p>\n";
    }
    const MapQuality quality =
        measure_map(study, result.config, loops, correction,
                    merged_cloud_of(study, settings, job, kPointsToMeasure), job);
    const SessionLinks sessions = study.loop_stages().links({});
    std::vector<std::vector<std::string>> places = {{"Worst places", "against", "the passes"}};
    for (const Disagreement& place : quality.after.passes.worst_places) {
        if (places.size() <= kReportedPlaces)
            places.push_back({name_of_joint_scan(sessions, place.query),
                              name_of_joint_scan(sessions, place.match), place.text()});
    }
    return heading + html_table(quality.table()) + (places.size() > 1 ? html_table(places) : "");
}

}  // namespace loopscope
