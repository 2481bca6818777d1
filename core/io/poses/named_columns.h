#pragma once

#include "core/io/poses/pose_columns.h"

namespace loopscope {

/// What the header's names say; `place_values` is under 2 if they name no position. Throws
/// InputError if they name only part of a quaternion.
PoseColumns columns_by_names(const TextRow& first_row);

}  // namespace loopscope
