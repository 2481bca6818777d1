#pragma once

#include "core/imaging/corners.h"
#include "core/methods/bvmatch/index_map.h"

namespace loopscope::bvmatch {

constexpr int kSquaresASide = 6;

struct BvftDesign {
    int patch_px = 96;
    int bins = 6;  // the map has this many orientations, or twice as many
    bool weighted = false;
};

/// A row for each keypoint: the histograms of its 6 × 6 squares, together of unit length. The
/// second descriptor, of the patch turned by 180°, is the same with the squares in reverse order.
using Bvft = Image;

/// Equation 16, as an orientation of the map, for each keypoint.
std::vector<int> dominant_orientations(const IndexMap& map, const std::vector<Corner>& keypoints,
                                       const BvftDesign& design);

/// Equation 17: the patch turned to its dominant orientation, in bins counted from that.
Labels turned_patch(const IndexMap& map, const Corner& keypoint, int orientation,
                    const BvftDesign& design);

/// The histograms of those patches.
Bvft describe_keypoints(const IndexMap& map, const std::vector<Corner>& keypoints,
                        const std::vector<int>& orientations, const BvftDesign& design);

}  // namespace loopscope::bvmatch
