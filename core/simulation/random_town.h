#pragma once

#include "core/simulation/scene.h"

namespace loopscope {

/// An irregular grid of streets with one LiDAR of a random kind. Its two drives take one route, in
/// other lanes and seasons and perhaps in opposite directions.
Scene random_town(int seed, int number);

/// The numbers give in turn an open campus, a town, woods, a campus, a town and a storey of
/// offices. Each is driven twice, as a town is. The grid has `side` crossings each way, and the
/// route grows with it.
Scene random_world(int seed, int number, int side = 4);

}  // namespace loopscope
