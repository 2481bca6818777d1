#pragma once

#include "core/geometry/cloud.h"
#include "core/simulation/ray_caster.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// One drive through a scene. Each scan is a pure function of the scene and its number.
class Simulator {
public:
    Simulator(const Scene& scene, DrivePlan plan, Sensor sensor);

    const DrivePlan& plan() const { return plan_; }
    const Sensor& sensor() const { return sensor_; }
    const std::vector<Pose>& poses() const { return poses_; }  // T_world_sensor, exact

    Cloud scan(std::size_t number) const;

private:
    DrivePlan plan_;
    Sensor sensor_;
    RayCaster town_;
    RayCaster bus_;
    std::vector<Eigen::Vector3f> rays_;
    std::vector<Pose> poses_;
};

}  // namespace loopscope
