#pragma once

#include <vector>

#include "core/imaging/image.h"

namespace loopscope {

struct Corner {
    int row = 0;
    int column = 0;
};

/// OpenCV's FAST 9-of-16 corners with non-maximum suppression, in an image of grey levels 0 … 255.
/// The strongest come first, and no more than `most`.
std::vector<Corner> fast_corners(const Image& image, int threshold, int most);

}  // namespace loopscope
