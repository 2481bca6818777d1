#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/project/locating.h"

namespace loopscope::cli {
namespace {

Json place_json(const PlaceFit& place) {
    const Eigen::Vector3d position = place.T_map_query.translation();
    const Eigen::Vector3d angles_deg = to_degrees(1) * euler_angles_of(place.T_map_query);
    return {{"x", position.x()},
            {"y", position.y()},
            {"z", position.z()},
            {"roll_deg", angles_deg[0]},
            {"pitch_deg", angles_deg[1]},
            {"yaw_deg", to_planar(place.T_map_query).yaw_deg},
            {"overlap", place.registration.overlap},
            {"map_scan", place.entry}};
}

}  // namespace

Report run_locate(const Arguments& arguments, Job& job) {
    Options options = arguments.options;
    options.sequence = arguments.query_scan;
    const LocatedScan located = locate_scan(options.to_project(), job);
    const Location& location = located.location;
    Json json = {{"pose", location.is_found() ? place_json(location.places[0]) : Json()},
                 {"doubt", location.is_found() ? Json() : Json(location.doubt)},
                 {"alternatives", Json::array()},
                 {"map", located.map},
                 {"warnings", located.warnings}};
    std::string text = "The map: " + located.map + "\n\n" +
                       (location.is_found() ? "The scan in the map's frame" : location.doubt) +
                       "\n";
    for (const PlaceFit& place : location.places) {
        if (!location.is_found()) json["alternatives"].push_back(place_json(place));
        text += row(location.is_found() ? "pose" : "may be", place.text());
    }
    return {arguments.json ? to_output(json) : text, located.warnings};
}

}  // namespace loopscope::cli
