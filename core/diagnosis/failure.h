#pragma once

#include <array>

#include "core/diagnosis/evidence.h"
#include "core/evaluation/loop.h"

namespace loopscope {

/// The causes are in the order of the stages that lose a loop closure.
enum class Cause {
    unreadable,
    too_recent,
    no_plane,
    too_few_keypoints,
    too_few_votes,
    failed_verification,
    not_shortlisted,
    outranked,
    look_alike,
    over_threshold,
    rejected,
    no_pose,
    half_turn_twin,
    wrong_yaw,
    wrong_translation,
    odometry,
    outside_radius,
    reference_in_doubt,
    label_conflict,
};

struct CauseNames {
    std::string_view key;  // in JSON
    std::string_view title;
};

inline constexpr std::array<CauseNames, 19> kCauseNames = {{
    {"unreadable", "Scan unreadable"},
    {"too-recent", "Excluded as too recent"},
    {"no-plane", "No plane"},
    {"too-few-keypoints", "Too few keypoints"},
    {"too-few-votes", "Too few votes"},
    {"failed-verification", "Failed verification"},
    {"not-shortlisted", "Not shortlisted"},
    {"outranked", "Outranked by a look-alike"},
    {"look-alike", "Look-alike of a new place"},
    {"over-threshold", "Over the threshold"},
    {"rejected", "Rejected by a gate"},
    {"no-pose", "No pose"},
    {"half-turn-twin", "The 180° twin"},
    {"wrong-yaw", "Wrong yaw"},
    {"wrong-translation", "Wrong translation"},
    {"odometry", "Lost to the odometry"},
    {"outside-radius", "Just outside the radius"},
    {"reference-in-doubt", "Reference pose in doubt"},
    {"label-conflict", "Your label contradicts the poses"},
}};

inline const CauseNames& names_of(Cause cause) {
    return kCauseNames.at(static_cast<std::size_t>(cause));
}

/// A miss, a false loop, a true loop with a wrong pose, or a return that the protocol excluded.
struct Failure {
    int query = 0;
    Outcome outcome = Outcome::missed;
    Cause cause = Cause::over_threshold;
    std::string message;
    std::optional<PairEvidence> evidence;

    int match = -1;
    int true_place = -1;  // the scan that it should have found, where there is one
    int true_rank =
        0;  // of that scan; for not_shortlisted, of the first true keyframe that would win
    double travel_m = 0;  // back to that scan, for too_recent
    std::optional<PresetChoice>
        loosening;  // It may get the pair past one of the method's own stages.
};

}  // namespace loopscope
