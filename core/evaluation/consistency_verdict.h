#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/pose.h"

namespace loopscope {

/// Whether the scans, the odometry and the other loops bear a loop closure out. No ground truth has
/// a part in this.
enum class Consistency {
    confirmed,
    ambiguous,  // The evidence cannot decide.
    rejected,
};

struct ConsistencyVerdict {
    Consistency outcome = Consistency::ambiguous;

    /// The evidence in numbers, as the end of a sentence that begins with "It".
    std::string reason;

    /// The registered pose, if the pair was registered.
    std::optional<Pose> T_match_query;

    /// By how much the loop would lift the query. It is 0 unless the loop is confirmed, or may join
    /// two storeys.
    double height_change_m = 0;
    /// The loop is rejected because it and the trajectory cannot both be right.
    bool contradicts_trajectory = false;
    /// Many loops around it agree, and the scans did not bear out all of that trajectory.
    bool doubts_odometry = false;
};

inline std::string_view consistency_name(Consistency outcome) {
    return outcome == Consistency::confirmed  ? "confirmed"
           : outcome == Consistency::rejected ? "rejected"
                                              : "ambiguous";
}

}  // namespace loopscope
