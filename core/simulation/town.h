#pragma once

#include "core/simulation/mesh.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// The town as `plan` meets it: buildings, trunks and poles are the same for every drive, while
/// parked cars and leaves are the drive's own.
Mesh build_town(const Scene& scene, const DrivePlan& plan);

}  // namespace loopscope
