#pragma once

#include <string>
#include <vector>

#include "core/base/parameter.h"
#include "core/geometry/pose.h"

namespace loopscope {

inline const Parameter<double> kSpacing{{
    .name = "protocol.spacing_m",
    .label = "Keyframe spacing",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 2.0,
    .least = 0,
    .most = 200,
    .help = "Scan 0 is a keyframe, and so is each scan at least this far from the last keyframe.",
}};

inline const Parameter<double> kExclude{{
    .name = "protocol.exclude_m",
    .label = "Exclude recent",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 50.0,
    .least = 0,
    .most = 2000,
    .help =
        "Within one drive, a query is matched only with keyframes at least this much travel back.",
}};

inline const Parameter<double> kMapSpacing{{
    .name = "protocol.map_spacing_m",
    .label = "Map spacing",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 2.0,
    .least = 0,
    .most = 200,
    .help = "The keyframe spacing of the map drive, when there is one.",
}};

inline const Parameter<double> kRadius{{
    .name = "protocol.radius_m",
    .label = "Revisit radius",
    .unit = "m",
    .stage = Stage::judge,
    .default_value = 10.0,
    .least = 0.1,
    .most = 100,
    .help =
        "A match within this distance is true, and a query that has such a keyframe is a revisit.",
}};

inline const Parameter<std::string> kDistance{{
    .name = "protocol.distance",
    .label = "Measured in",
    .stage = Stage::judge,
    .default_value = "planar",
    .choices = {"planar", "3d"},
    .help = "Planar ignores height, in which reference poses often drift; 3d tells floors apart.",
}};

/// Which keyframes may be matched with which.
struct Schedule {
    std::vector<int> queries;   // scan numbers
    std::vector<int> database;  // scan numbers: of the map drive if there is one, else the queries
    std::vector<int> eligible;  // how many leading database entries each query may use; never falls
};

/// The database keyframe that is truly nearest to a query.
struct NearestPlace {
    int scan = -1;  // −1 if the query has no eligible keyframe
    double distance_m = 0;

    bool is_within(double radius_m) const { return scan >= 0 && distance_m <= radius_m; }
};

std::vector<int> select_keyframes(const std::vector<Pose>& poses, double spacing_m);

Schedule schedule_within(const std::vector<Pose>& poses, const Settings& settings);
Schedule schedule_against(const std::vector<Pose>& poses, const std::vector<Pose>& map_poses,
                          const Settings& settings);

double place_distance_m(const Pose& a, const Pose& b, const Settings& settings);

std::vector<NearestPlace> nearest_places(const Schedule& schedule, const std::vector<Pose>& poses,
                                         const std::vector<Pose>& database_poses,
                                         const Settings& settings);

/// One line to stand beside any figure.
std::string describe_protocol(const Settings& settings, bool against_map);

}  // namespace loopscope
