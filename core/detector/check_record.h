#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/geometry/uncertain_step.h"
#include "core/mapping/consistency/loop_candidate.h"

namespace loopscope {

/// What a Detector's consistency check has measured. With it, a saved map needs no replay. Poses
/// and loops are numbered by keyframe.
struct CheckRecord {
    std::vector<Pose> poses;  // These are the odometry's, as the scans corrected it.
    std::vector<UncertainStep> uncertain_steps;
    /// Those that register. The confirmed ones are anchors.
    std::vector<LoopCandidate> loops;
    bool is_cloud = false;  // The keyframes are virtual scans, so every step is exact.

    OdometryView view() const {
        return {poses, uncertain_steps, is_cloud ? static_cast<int>(poses.size()) : 0};
    }
};

std::string to_bytes(const CheckRecord& record);

/// Throws InputError unless the bytes are the record of so many keyframes.
CheckRecord parse_check_record(std::string_view bytes, std::size_t keyframes,
                               const std::filesystem::path& file);

}  // namespace loopscope
