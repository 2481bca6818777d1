#pragma once

#include "core/site/sensor_view.h"
#include "core/site/tiled_cloud.h"

namespace loopscope {

/// The cloud's points that such a sensor would see from this level pose, in its own frame. What
/// stands well behind a wall is hidden.
Cloud cut_virtual_scan(const TiledCloud& cloud, const SensorView& view, const Pose& T_cloud_sensor);

}  // namespace loopscope
