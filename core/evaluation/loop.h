#pragma once

#include <optional>
#include <string_view>

#include "core/evaluation/consistency_verdict.h"
#include "core/evaluation/protocol.h"
#include "core/geometry/pose.h"
#include "core/methods/score.h"
#include "core/registration/fit_quality.h"

namespace loopscope {

/// Neighbouring queries succeed and fail together, so a stretch of this many counts as one trial.
constexpr std::size_t kStretchKeyframes = 15;

struct PoseEstimate {
    Pose T_match_query;
    bool has_translation = true;  // if not, the estimate is the match's own position
};

/// The error of an estimated pose, in the match's x-y plane.
struct PoseError {
    double translation_m = 0;
    double rotation_deg = 0;

    bool has_right_yaw() const { return rotation_deg <= 5; }
    bool has_right_translation() const { return translation_m <= 2; }
    bool is_success() const { return has_right_translation() && has_right_yaw(); }
    bool is_localised() const { return translation_m <= 3 && rotation_deg <= 3; }
};

PoseError pose_error(const Pose& estimated, const Pose& reference);

struct Rejection {
    const ParameterSpec* gate;
    double measured;
};

/// One query keyframe with its best match, judged, but before any threshold.
struct Loop {
    int query = 0;
    int match = -1;  // −1 if the query has no candidate
    double distance = 0;
    RelativeScore relative;  // This is found only if it is asked for.
    std::optional<PoseEstimate> pose;

    std::optional<FitQuality> fit;  // if it was verified
    std::optional<Rejection> rejection;
    std::optional<ConsistencyVerdict> consistency;  // This is empty if it was not checked.

    NearestPlace nearest;
    bool is_revisit = false;
    double nearest_yaw_deg = 0;    // of T_nearest_query
    bool is_true = false;          // the match is within the revisit radius
    bool is_labelled = false;      // is_true is then the user's word
    double offset_m = 0;           // between query and match, by the reference poses
    double reference_yaw_deg = 0;  // of T_match_query
    std::optional<PoseError> error;
    int true_rank = 0;  // of the first true keyframe in the query's ranking, from 1; 0 if none
    int database_size = 0;
    double step_m = 0;  // This is the travel since the query before.
    double map_m = 0;   // This is the length of the road that the query may be matched with.

    bool is_unknown = false;  // Nothing tells whether the match is true.

    /// The match is false only by the radius: its alignment agrees with the reference poses.
    bool is_beyond_radius = false;

    /// A scan far from the match that fits the query nearly as well; −1 if there is none.
    int second_place = -1;

    bool is_confirmed() const {
        return consistency && consistency->outcome == Consistency::confirmed;
    }

    /// A method that gives only a yaw is judged on that alone.
    bool has_right_pose() const {
        return pose && error && error->has_right_yaw() &&
               (!pose->has_translation || error->has_right_translation());
    }

    bool has_match() const { return match >= 0; }
    bool can_be_accepted() const { return has_match() && !rejection; }

    double score(Score kind) const { return kind == Score::raw ? distance : relative.value; }
    bool is_within(Threshold threshold) const { return score(threshold.score) <= threshold.value; }
    bool is_accepted(Threshold threshold) const {
        return can_be_accepted() && is_within(threshold);
    }
};

enum class Outcome {
    true_loop,   // accepted and true
    false_loop,  // accepted and not true
    missed,      // a revisit that was not accepted
    no_loop,     // rightly not accepted
    unknown      // accepted, and nothing tells whether it is true
};

Outcome outcome_of(const Loop& loop, Threshold threshold);

/// "true", "false", "missed", "none" or "unknown".
std::string_view outcome_name(Outcome outcome);

}  // namespace loopscope
