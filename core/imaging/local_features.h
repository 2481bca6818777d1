#pragma once

#include <cstdint>
#include <vector>

#include "core/imaging/image.h"

namespace loopscope {

using ByteImage = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Keypoints with their descriptors, the strongest first.
struct LocalFeatures {
    std::vector<Eigen::Vector2f> pixels;  // Row and column, which are whole at a pixel's centre.
    ByteImage descriptors;                // A row for each keypoint.
};

// These are OpenCV's detectors. They take an image of grey levels 0 … 255.

/// Lowe's SIFT, with 128 bytes a descriptor.
LocalFeatures sift_features(const Image& image, int most, double contrast);

/// ORB with 8 levels a factor of 1.2 apart, and 256 bits a descriptor. The image wraps round from
/// its last column to its first. Keypoints lie only where `mask` is positive. Upright descriptors
/// are not turned to the patch's own orientation.
LocalFeatures orb_features(const Image& image, const Image& mask, int most, int fast_threshold,
                           bool upright);

/// ORB on one level, for an image whose scale is known. Keypoints may lie at its very edge.
LocalFeatures single_scale_orb_features(const Image& image, int most, int fast_threshold);

/// Each row of bytes scaled to unit length.
Image unit_rows(const ByteImage& descriptors);

/// Each row's bits as a vector of unit length. The dot product of two is 1 − 2 × the share of their
/// bits that differ.
Image unit_rows_of_bits(const ByteImage& descriptors);

}  // namespace loopscope
