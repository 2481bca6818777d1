#pragma once

#include "core/simulation/mesh.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// One storey of offices. The scene's streets are its corridors, and a side that is not `wall` or
/// `open` has rooms with doors and furniture.
Mesh build_storey(const Scene& scene, const DrivePlan& plan);

}  // namespace loopscope
