#pragma once

#include "core/base/random.h"
#include "core/geometry/cloud.h"
#include "core/simulation/ray_caster.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// What a camera sees along its rays, which run row by row.
struct CameraView {
    Pose T_world_sensor;
    std::span<const Eigen::Vector3f> rays;
    std::span<const RayHit> hits;
};

/// The sparse points of one keyframe of a direct stereo odometry, with grey levels from 0 to 255.
/// They favour edges, and their depth error grows with the square of the range.
Cloud pick_stereo_points(const CameraView& view, const Sensor& camera, const DrivePlan& plan,
                         Random& random);

}  // namespace loopscope
