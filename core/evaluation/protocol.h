#pragma once

#include <optional>
#include <span>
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
    .min = 0,
    .max = 200,
    .help = "Scan 0 is a keyframe, and so is each scan at least this far from the last keyframe.",
}};

inline const Parameter<double> kTurn{{
    .name = "protocol.turn_deg",
    .label = "Keyframe angle",
    .unit = "°",
    .stage = Stage::shortlist,
    .default_value = 0.0,
    .min = 0,
    .max = 180,
    .help = "Within one drive, a scan that has turned this far since the last keyframe is a "
            "keyframe too; 0 turns it off.",
}};

inline const Parameter<std::string> kKeyframeRule{{
    .name = "protocol.keyframe_rule",
    .label = "Keyframe rule",
    .stage = Stage::shortlist,
    .default_value = "straight",
    .choices = {"straight", "per-axis", "summed"},
    .is_keyed_by_default = false,
    .help = "Within one drive, motion counts straight from the last keyframe, or with roll, pitch "
            "and yaw apart as in LIO-SAM, or summed over each scan's step as in SC-A-LOAM.",
}};

inline const Parameter<double> kScanInterval{{
    .name = "protocol.interval_s",
    .label = "Scan interval",
    .unit = "s",
    .stage = Stage::shortlist,
    .default_value = 0.0,
    .min = 0,
    .max = 10,
    .is_keyed_by_default = false,
    .help = "Within one drive that has times, a scan is passed over if it follows the last one "
            "that was not by less than this, as in LIO-SAM.",
}};

inline const Parameter<double> kExclude{{
    .name = "protocol.exclude_m",
    .label = "Exclude recent",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 50.0,
    .min = 0,
    .max = 2000,
    .help =
        "Within one drive, a query is matched only with keyframes at least this much travel back.",
}};

inline const Parameter<int> kExcludeKeyframes{{
    .name = "protocol.exclude_keyframes",
    .label = "Exclude keyframes",
    .stage = Stage::shortlist,
    .default_value = 0,
    .min = 0,
    .max = 2000,
    .help = "Within one drive, a match must also be at least this many keyframes away.",
}};

inline const Parameter<int> kRefresh{{
    .name = "protocol.refresh",
    .label = "Refresh period",
    .stage = Stage::shortlist,
    .default_value = 1,
    .min = 1,
    .max = 200,
    .help = "Within one drive, the database grows only once in this many queries, as where a "
            "search tree is rebuilt now and then.",
}};

inline const Parameter<bool> kFuture{{
    .name = "protocol.future",
    .label = "Allow later keyframes",
    .stage = Stage::shortlist,
    .default_value = false,
    .help = "Within one drive, later keyframes may be matched too, as no running robot could.",
}};

inline const Parameter<double> kThinning{{
    .name = "protocol.thin_m",
    .label = "Thin the map to",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 0.0,
    .min = 0,
    .max = 200,
    .help = "Within one drive, queries are matched with scans at this spacing; 0 means with the "
            "keyframes themselves.",
}};

inline const Parameter<double> kMapSpacing{{
    .name = "protocol.map_spacing_m",
    .label = "Map spacing",
    .unit = "m",
    .stage = Stage::shortlist,
    .default_value = 2.0,
    .min = 0,
    .max = 200,
    .help = "The keyframe spacing of the map drive, when there is one.",
}};

inline const Parameter<double> kRadius{{
    .name = "protocol.radius_m",
    .label = "Revisit radius",
    .unit = "m",
    .stage = Stage::judge,
    .default_value = 10.0,
    .min = 0.1,
    .max = 100,
    .help =
        "A match within this distance is true, and a query that has such a keyframe is a revisit.",
}};

inline const Parameter<std::string> kDistance{{
    .name = "protocol.distance",
    .label = "Radius measured in",
    .stage = Stage::judge,
    .default_value = "planar",
    .choices = {"planar", "3d"},
    .help = "Planar ignores height, in which ground truth often drifts; 3d tells floors apart.",
}};

inline const Parameter<std::string> kRecallRule{{
    .name = "protocol.recall",
    .label = "Recall",
    .stage = Stage::judge,
    .default_value = "strict",
    .choices = {"strict", "lenient"},
    .help = "Lenient recall leaves out the revisits that got a false positive, as some papers do, "
            "which flatters F1.",
}};

/// Which keyframes may be matched with which.
struct Schedule {
    std::vector<int> queries;   // scan numbers
    std::vector<int> database;  // scan numbers: of the map drive if there is one, else the queries
    std::vector<int> eligible;  // how many leading database entries each query may use; never falls
    std::vector<int> later;     // and from which entry on it may use the rest; empty if it may not

    // The travel up to each of the two lists' scans, summed between keyframes. An audit has none.
    std::vector<double> query_travel_m;
    std::vector<double> database_travel_m;

    bool allows(std::size_t query, int entry) const {
        return entry < eligible[query] || (!later.empty() && entry >= later[query]);
    }

    /// A search must span this many entries, of which barred(query) are not allowed.
    int span(std::size_t query) const {
        return later.empty() ? eligible[query] : static_cast<int>(database.size());
    }
    int barred(std::size_t query) const {
        return later.empty() ? 0 : later[query] - eligible[query];
    }
};

/// The database keyframe that is truly nearest to a query.
struct NearestPlace {
    int scan = -1;  // −1 if the query has no eligible keyframe
    double distance_m = 0;

    bool is_within(double radius_m) const { return scan >= 0 && distance_m <= radius_m; }
};

bool is_keyframe_due(const Pose& last_keyframe, const Pose& pose, double spacing_m,
                     double turn_deg = 0);

/// The motion since the last keyframe, summed over each scan's step.
struct SummedMotion {
    std::optional<Pose> last_scan;
    double travel_m = 0;
    double turn_rad = 0;
};

/// The same within one drive, by the protocol's own rule. Each scan must be asked about in turn.
bool is_keyframe_due(const Pose& last_keyframe, const Pose& pose, const ParameterValues& settings,
                     SummedMotion& summed);

std::vector<int> select_keyframes(const std::vector<Pose>& poses, double spacing_m,
                                  double turn_deg = 0);

/// The stamps may be empty.
Schedule schedule_within(const std::vector<Pose>& poses, const ParameterValues& settings,
                         std::span<const std::int64_t> stamps_ns = {});
Schedule schedule_against(const std::vector<Pose>& poses, const std::vector<Pose>& map_poses,
                          const ParameterValues& settings);

double place_distance_m(const Pose& a, const Pose& b, const ParameterValues& settings);

std::vector<NearestPlace> nearest_places(const Schedule& schedule, const std::vector<Pose>& poses,
                                         const std::vector<Pose>& database_poses,
                                         const ParameterValues& settings);

/// One line to stand beside any figure.
std::string describe_protocol(const ParameterValues& settings, bool against_map);

/// A scan is skipped if it comes within protocol.interval_s of the last one that was not.
bool is_too_soon(std::int64_t last_ns, std::int64_t stamp_ns, const ParameterValues& settings);

}  // namespace loopscope
