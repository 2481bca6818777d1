#pragma once

#include "core/site/sensor_view.h"
#include "core/site/tiled_cloud.h"

namespace loopscope {

/// The poses at which such a sensor could stand, row by row, on every storey. A narrow sensor gets
/// several at each place. Where the cloud has no ground, they lie round its structure.
std::vector<Pose> find_viewpoints(const TiledCloud& cloud, const SensorView& view, Job& job);

}  // namespace loopscope
