#pragma once

#include <string>

#include "core/geometry/pose.h"

namespace loopscope {

/// Reads a file of this name, or else the text itself: x y z roll pitch yaw (degrees), x y z qx
/// qy qz qw, or a 3×4 or 4×4 matrix. Throws InputError.
Pose parse_extrinsic(const std::string& file_or_numbers);

}  // namespace loopscope
