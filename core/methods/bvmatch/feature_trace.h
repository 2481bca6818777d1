#pragma once

#include "core/methods/bvmatch/bvft.h"
#include "core/methods/top_view.h"

namespace loopscope::bvmatch {

/// All that was computed on the way from a scan to its features.
struct Intermediates {
    Image density;
    std::vector<Corner> keypoints;
    std::vector<Image> amplitudes;
    IndexMap map;
    std::vector<int> orientations;
    Bvft descriptors;
};

void show_features(Intermediates steps, const Cloud2& places, const TopView& grid,
                   const BvftDesign& design, Trace& trace);

}  // namespace loopscope::bvmatch
