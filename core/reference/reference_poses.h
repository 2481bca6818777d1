#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// The poses that a run is judged by, be they given or estimated. It owns neither list. Within one
/// drive, both are the same.
struct ReferencePoses {
    const std::vector<Pose>& queries;
    const std::vector<Pose>& database;
    bool has_headings = true;  // Positions alone cannot judge a pose.
    bool are_fixes = false;    // A GNSS receiver's errors do not add up as an odometry's do.
    double noise_m = 0;

    bool empty() const { return queries.empty() || database.empty(); }

    Pose T_match_query(int query, int match) const {
        return database[match].inverse() * queries[query];
    }
};

}  // namespace loopscope
