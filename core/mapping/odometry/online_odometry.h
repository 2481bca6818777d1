#pragma once

#include <utility>

#include "core/mapping/odometry/guided_tracker.h"
#include "core/mapping/odometry/step_fusion.h"

namespace loopscope {

/// Corrects a robot's odometry by its scans, one scan at a time and in bounded memory.
class OnlineOdometry {
public:
    /// The next scan follows a pause, in which anything may have happened. `given` and `corrected`
    /// are the poses of the last scan before it.
    void resume_after(const Cloud& cloud, const Pose& given, const Pose& corrected);

    /// Returns the scan's corrected pose. The first scan's is the given one.
    Pose add(const Cloud& cloud, const Pose& given);

    /// The uncertainty of all steps since the last call.
    UncertainStep take_doubt() { return std::exchange(doubt_, {}); }

    ScanKind scan_kind() const {
        return guided_ ? guided_->tracker().options().kind : ScanKind::cloud;
    }

private:
    void add_doubt(const UncertainStep& doubt);

    // These two are made for the first scan, which tells how far the sensor reaches.
    std::optional<GuidedTracker> guided_;
    std::optional<StepFusion> fusion_;
    Pose corrected_ = Pose::Identity();
    UncertainStep doubt_;
    bool is_resuming_ = false;
};

}  // namespace loopscope
