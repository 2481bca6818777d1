#pragma once

#include "core/imaging/image.h"

namespace loopscope {

/// Samples a square image bilinearly about its centre. Result rows are radii from 0 to the image's
/// edge; columns are angles over `span_deg`, from the row axis towards the column axis.
Image unroll_polar(const Image& image, int radii, int angles, double span_deg);

}  // namespace loopscope
