#include "core/project/locating.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/project/cloud_map.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/study/correction.h"

namespace loopscope {
namespace {

/// With drift left in, two passes over one place would count as two places.
std::vector<Pose> corrected_poses(Project project, std::vector<std::string>& warnings, Job& job) {
    project.drive = project.maps.back();
    project.maps.pop_back();
    const auto study = open_study(project, job);
    const Result result = study->run(study->resolve(project.user_config), job);
    const GraphLoops loops(*study, loop_edges(*study, result, threshold_of(result)));
    Correction correction =
        correct_odometry(*study, loops, result.config.values, job, result.drift);
    if (!correction.apart.empty()) warnings.push_back(correction.apart);
    return std::move(correction.poses);
}

Cloud structure_of(Cloud points, const ParameterValues& settings) {
    const PreparedScan scan = prepare_scan(std::move(points), settings);
    return transformed(above_ground(scan), scan.T_level_sensor.inverse());
}

}  // namespace

std::string describe_map(const Drive& map) {
    if (!map.is_cloud())
        return fmt::format("{} of {}", counted(map.scans.size(), "scan"), map.name);
    return fmt::format("{} of {}, for {}", counted(map.scans.size(), "virtual scan"), map.name,
                       map.recording->derivation);
}

LocatedScan locate_scan(const Project& project, Job& job) {
    if (project.maps.size() > 1 && is_cloud_file(project.maps[0].path)) {
        Project in_cloud = project;
        in_cloud.maps.resize(1);
        return locate_scan(in_cloud, job);
    }
    const auto study = open_scan_in_maps(project, job);
    const Drive& map = study->database_drive();
    const ResolvedConfig config = study->resolve(project.user_config);
    LocatedScan located{.map = describe_map(map), .warnings = map.warnings};
    std::ranges::copy(study->drive().warnings, std::back_inserter(located.warnings));
    const bool has_reference =
        map.sessions.empty() && !map.ground_truth.empty() && map.ground_truth.has_headings;
    located.map_poses =
        has_reference ? map.ground_truth.poses : corrected_poses(project, located.warnings, job);
    const Cloud points = read_scan(study->drive(), 0, config.values).cloud;
    located.location = MapLocator(*study, config, located.map_poses, job).locate(points, job);
    located.structure = structure_of(points, config.values);
    for (const PlaceFit& place : located.location.places)
        located.map_structures.push_back(
            structure_of(read_scan(map, place.entry, config.values).cloud, config.values));
    return located;
}

}  // namespace loopscope
