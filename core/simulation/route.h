#pragma once

#include "core/geometry/pose.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// The vehicle's pose on the ground at each scan, with rounded corners and smooth lane changes.
std::vector<Pose> follow_route(const DrivePlan& plan, const Scene& scene);

/// The same path as odometry would see it: with a yaw bias, a scale error and noise.
std::vector<Pose> drifting_odometry(const std::vector<Pose>& poses, const DrivePlan& plan);

}  // namespace loopscope
