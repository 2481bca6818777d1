#pragma once

#include "core/geometry/cloud.h"
#include "core/simulation/ray_caster.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// One drive through a scene. Each scan is a pure function of the scene and its number.
class Simulator {
public:
    Simulator(const Scene& scene, DrivePlan plan, Sensor sensor);

    /// One scan, from above the origin of a mesh.
    Simulator(const Mesh& mesh, Sensor sensor);

    const std::string& scene_text() const { return scene_text_; }
    const DrivePlan& plan() const { return plan_; }
    const Sensor& sensor() const { return sensor_; }
    const std::vector<Pose>& poses() const { return poses_; }  // T_world_sensor, exact

    Cloud scan(std::size_t number) const;

    /// What a sensor with this many beams sees at that moment, from a pose in that scan's frame.
    Cloud scan_from(std::size_t number, const Pose& T_scan_sensor, int beams) const;

private:
    Cloud cast(std::size_t number, const Pose& T_scan_sensor,
               const std::vector<Eigen::Vector3f>& rays) const;

    std::string scene_text_;
    DrivePlan plan_;
    Sensor sensor_;
    RayCaster town_;
    RayCaster bus_;
    std::vector<Eigen::Vector3f> rays_;
    std::vector<Pose> poses_;
};

}  // namespace loopscope
