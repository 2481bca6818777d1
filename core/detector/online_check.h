#pragma once

#include <utility>

#include "core/detector/check_record.h"
#include "core/mapping/consistency/back_end.h"
#include "core/mapping/odometry/online_odometry.h"

namespace loopscope {

/// The Detector's use of the back end. Poses and candidates are numbered by keyframe.
class OnlineCheck {
public:
    OnlineCheck() = default;

    /// Goes on from a saved map, whose last keyframe has this cloud and this given pose.
    OnlineCheck(CheckRecord record, const Cloud& last_cloud, const Pose& last_given);

    OnlineOdometry& odometry() { return odometry_; }

    /// `corrected` is the pose that odometry() gave for the latest scan.
    void add_keyframe(const Pose& corrected, bool starts_session);

    /// Adds a best match that the threshold or a gate turned away.
    void add_unaccepted(const LoopCandidate& candidate) { back_end_->add_candidate(candidate); }

    /// Adds an accepted loop of the latest keyframe. Returns it if it is
    /// confirmed. Otherwise it may be among the late loops one day.
    std::optional<Loop> add_loop(const Loop& loop, const LoopCandidate& candidate);

    /// The loops that have been confirmed since their own keyframes, and not yet been taken.
    std::vector<Loop> take_late_loops() { return std::exchange(late_loops_, {}); }

    CheckRecord record() const;

    /// This is null until the first keyframe.
    const BackEnd* back_end() const { return back_end_ ? &*back_end_ : nullptr; }

private:
    OnlineOdometry odometry_;
    CheckRecord record_;  // Its loops are filled in only when it is asked for.
    std::optional<BackEnd> back_end_;
    std::map<std::size_t, Loop> undecided_;  // This is keyed by the back end's candidate.
    std::vector<Loop> late_loops_;
};

}  // namespace loopscope
