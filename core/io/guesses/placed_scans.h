#pragma once

#include "core/io/guesses/trial.h"

namespace loopscope {

/// Some programs save their scans in the world's frame, with no poses. If these are such scans, the
/// recording gets an odometry through their middles, which moves them back to about the sensor.
void recover_poses_of_placed_scans(ReadingTrial& trial);

}  // namespace loopscope
