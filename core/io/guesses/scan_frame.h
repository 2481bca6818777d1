#pragma once

#include "core/io/guesses/trial.h"

namespace loopscope {

/// Finds whether the points are stored in the sensor's frame or in a trajectory's world.
void test_scan_frame(ReadingTrial& trial);

}  // namespace loopscope
