#pragma once

#include <cstdint>
#include <vector>

#include "core/imaging/image.h"

namespace loopscope::bvmatch {

using Labels = Eigen::Array<std::int8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr std::int8_t kNoLabel = -1;

/// The maximum index map (MIM) of equation 8.
struct IndexMap {
    Labels labels;  // the orientation that answers most strongly, or kNoLabel
    Image strength;
    int orientations = 0;
};

IndexMap maximum_index_map(const std::vector<Image>& amplitudes, float least_response);

/// Labels as angles in degrees, and negative where there is none.
Image to_angles_deg(const Labels& labels, int orientations);

}  // namespace loopscope::bvmatch
