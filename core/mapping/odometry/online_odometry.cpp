#include "core/mapping/odometry/online_odometry.h"

#include "core/mapping/odometry/scan_odometry.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

void OnlineOdometry::resume_after(const Cloud& cloud, const Pose& given, const Pose& corrected) {
    *this = {};
    add(cloud, given);
    corrected_ = corrected;
    is_resuming_ = true;
}

void OnlineOdometry::add_doubt(const UncertainStep& doubt) {
    if (doubt_.deviation_m == 0 || doubt.fault > doubt_.fault) doubt_.fault = doubt.fault;
    doubt_.deviation_m = std::hypot(doubt_.deviation_m, doubt.deviation_m);
    doubt_.deviation_rad = std::hypot(doubt_.deviation_rad, doubt.deviation_rad);
}

Pose OnlineOdometry::add(const Cloud& cloud, const Pose& given) {
    const bool is_first = !guided_;
    if (is_first) {
        const ScanMeasures measures = measure_scan(cloud, true);
        const ScanKind kind = measures.is_flat ? ScanKind::flat : ScanKind::cloud;
        const TrackerOptions options{odometry_voxel_for(measures.reach_m, kind), kind};
        guided_.emplace(options);
        fusion_.emplace(options);
    }
    const ScanTracker& tracker = guided_->tracker();
    guided_->track({{cloud}, tracker.options()}, {.is_gap = std::exchange(is_resuming_, false)},
                   given);
    if (is_first) return corrected_ = given;

    const StepPair step = guided_->step_to(tracker.scans().size() - 1);
    FusedStep fused = fusion_->fuse(step, guided_->recent_errors());
    for (const double rise_m : fused.unseen_rises_m) fused.motion.shift.z() += rise_m;
    corrected_ = corrected_ * fused.motion.step_from(step.T_world_from);
    // Rounding would otherwise add up over millions of steps.
    corrected_.linear() = Eigen::Quaterniond(corrected_.linear()).normalized().toRotationMatrix();
    if (const auto& doubt = tracker.scans().back().uncertainty) add_doubt(*doubt);
    guided_->forget_old_scans();
    return corrected_;
}

}  // namespace loopscope
