#pragma once

#include <memory>
#include <span>

#include "core/simulation/mesh.h"

namespace loopscope {

struct RayHit {
    float range_m = 0;
    float intensity = -1;  // 0 … 1; negative while nothing has been hit
    float reflectance = 0;
    Eigen::Vector3f normal = Eigen::Vector3f::Zero();  // in the sensor's frame, facing it
};

/// Casts rays at a mesh, with Embree. Casting may run on several threads.
class RayCaster {
public:
    explicit RayCaster(const Mesh& mesh);
    ~RayCaster();

    /// Replaces each hit by a nearer one, if its ray (of unit length, in the sensor's frame) meets
    /// the mesh within the hit's range. Neighbouring rays should point alike, for speed.
    void cast(const Pose& T_mesh_sensor, std::span<const Eigen::Vector3f> rays,
              std::span<RayHit> hits) const;

private:
    struct Embree;
    std::unique_ptr<Embree> embree_;
    std::vector<float> reflectances_;
};

}  // namespace loopscope
