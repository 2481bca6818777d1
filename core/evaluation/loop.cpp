#include "core/evaluation/loop.h"

#include <array>
#include <cmath>

namespace loopscope {

PoseError pose_error(const Pose& estimated, const Pose& reference) {
    const Pose2 a = to_planar(estimated);
    const Pose2 b = to_planar(reference);
    return {std::hypot(a.x - b.x, a.y - b.y), std::abs(wrap_degrees(a.yaw_deg - b.yaw_deg))};
}

Outcome outcome_of(const Loop& loop, Threshold threshold) {
    if (loop.is_accepted(threshold)) {
        if (loop.is_unknown) return Outcome::unknown;
        return loop.is_true ? Outcome::true_loop : Outcome::false_loop;
    }
    return loop.is_revisit ? Outcome::missed : Outcome::no_loop;
}

std::string_view outcome_name(Outcome outcome) {
    static constexpr std::array kNames = {"true", "false", "missed", "none", "unknown"};
    return kNames.at(static_cast<std::size_t>(outcome));
}

}  // namespace loopscope
