#pragma once

#include "core/base/job.h"
#include "core/imaging/dot_products.h"

namespace loopscope {

// Samples and centres are rows of unit length, so the nearest centre has the greatest dot product.

std::vector<int> nearest_centres(const Eigen::Ref<const Image>& samples,
                                 const PackedVectors& centres);

/// Lloyd's algorithm from seeded random samples. `count` must not exceed the number of samples.
Image k_means(const Image& samples, int count, Job& job);

}  // namespace loopscope
