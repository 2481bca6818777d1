#pragma once

#include "core/lab/robustness.h"

namespace loopscope {

/// The curves of several contenders under one disturbance.
struct RobustnessSweep {
    const lab::Disturbance* disturbance;
    std::vector<std::pair<std::string, lab::RobustnessCurve>> curves;  // Each has its label.
};

/// An SVG file with a row for each sweep: Recall@1, the recall at the threshold, and pose success.
/// All sweeps must have the same contenders.
std::string robustness_svg(const std::vector<RobustnessSweep>& sweeps, const std::string& title);

/// A row for each sweep, contender and step.
std::string robustness_csv(const std::vector<RobustnessSweep>& sweeps);

}  // namespace loopscope
