#pragma once

#include <vector>

#include "core/imaging/image.h"

namespace loopscope {

// Both take two images of one size and give a score for each circular column shift s, pairing
// a(i, j) with b(i, j + s).

/// Σ |a − b|.
std::vector<float> l1_over_shifts(const Image& a, const Image& b);

/// Σ a·b.
std::vector<float> dot_over_shifts(const Image& a, const Image& b);

}  // namespace loopscope
