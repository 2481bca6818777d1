#pragma once

#include <utility>

#include "core/mapping/consistency/back_end.h"
#include "core/mapping/odometry/online_odometry.h"

namespace loopscope {

/// The consistency check of another drive's loops with a map. That drive follows the map's last
/// keyframe after a lost step, in a copy of the map's back end.
class VisitorCheck {
public:
    OnlineOdometry& odometry() { return odometry_; }

    /// `corrected` is the pose that odometry() gave for the latest scan.
    void add_keyframe(const Pose& corrected, const BackEnd& of_map);

    /// Adds the latest keyframe's best match, with its loop unless that was turned away. Returns
    /// the loop if it is confirmed.
    std::optional<Loop> add_match(const LoopCandidate& candidate, const std::optional<Loop>& loop);

    std::vector<Loop> take_late_loops() { return std::exchange(late_loops_, {}); }

    std::size_t visits() const { return visits_.size(); }

    /// The visit must have had a match.
    ConsistencyVerdict verdict(std::size_t visit) const {
        return back_end_->verdict(visits_[visit].index);
    }

private:
    struct Visit {
        Pose step;
        UncertainStep doubt;
        std::optional<LoopCandidate> candidate;
        std::optional<Loop> undecided;
        std::size_t index = 0;  // This is the candidate's in the back end.
    };

    void add_candidate_of(std::size_t visit);

    OnlineOdometry odometry_;
    Pose last_ = Pose::Identity();
    std::vector<Visit> visits_;
    int map_keyframes_ = 0;
    std::optional<BackEnd> back_end_;
    std::vector<Loop> late_loops_;
};

}  // namespace loopscope
