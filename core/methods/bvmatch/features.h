#pragma once

#include "core/imaging/log_gabor.h"
#include "core/methods/bvmatch/bvft.h"
#include "core/methods/method.h"
#include "core/methods/top_view.h"

namespace loopscope::bvmatch {

/// A scan's keypoints with their BVFT descriptors, at one byte a value.
struct Features {
    Cloud2 places;
    Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> descriptors;

    /// Half of each descriptor plus (sign 1) or minus (sign −1) that half of its second descriptor.
    /// A half turn leaves the sums as they are, and negates the differences.
    Image folded(float sign) const;

    /// The sums at unit length: what the vocabulary works on.
    Image turn_free() const;

    std::size_t bytes() const { return places.size() * sizeof places[0] + descriptors.size(); }
};

/// Sections III-A and IV: from a scan to its features.
class FeatureExtractor {
public:
    explicit FeatureExtractor(const ParameterValues& settings);

    Features extract(const PreparedScan& scan, Trace* trace) const;

private:
    TopView grid_;
    BvftDesign design_;
    LogGaborBank bank_;
    int fast_threshold_;
    int most_keypoints_;
    float least_response_;
};

}  // namespace loopscope::bvmatch
