#include "core/imaging/local_features.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/features2d.hpp>

namespace loopscope {
namespace {

constexpr int kPatchPx = 31;

cv::Mat to_mat(const Image& image) {
    cv::Mat grey(static_cast<int>(image.rows()), static_cast<int>(image.cols()), CV_8UC1);
    ByteImage::Map(grey.data, image.rows(), image.cols()) =
        (image + 0.5F).min(255.0F).cast<std::uint8_t>();
    return grey;
}

/// `origin` is where OpenCV puts the centre of the first pixel.
LocalFeatures detect(cv::Feature2D& detector, const cv::Mat& image, const cv::Mat& mask, int most,
                     const cv::Point2f& origin, bool upright = false) {
    std::vector<cv::KeyPoint> found;
    cv::Mat descriptors;
    if (upright) {
        detector.detect(image, found, mask);
        for (cv::KeyPoint& keypoint : found) keypoint.angle = 0;
        detector.compute(image, found, descriptors);
    } else {
        detector.detectAndCompute(image, mask, found, descriptors);
    }

    // OpenCV's own order can depend on its threads.
    std::vector<int> order(found.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int i) {
        return std::tuple(-found[i].response, found[i].pt.y, found[i].pt.x, found[i].size,
                          found[i].angle);
    });
    order.resize(std::min<std::size_t>(order.size(), most));

    LocalFeatures features{.descriptors = ByteImage(order.size(), detector.descriptorSize())};
    for (const int i : order) {
        std::copy_n(descriptors.ptr<std::uint8_t>(i), descriptors.cols,
                    &features.descriptors(std::ssize(features.pixels), 0));
        features.pixels.emplace_back(found[i].pt.y - origin.y, found[i].pt.x - origin.x);
    }
    return features;
}

}  // namespace

LocalFeatures sift_features(const Image& image, int most, double contrast) {
    // SIFT first doubles the image, which shifts its keypoints by a quarter of a pixel.
    return detect(*cv::SIFT::create(0, 3, contrast, 10, 1.6, CV_8U), to_mat(image), {}, most,
                  {0.25F, 0.25F});
}

LocalFeatures orb_features(const Image& image, const Image& mask, int most, int fast_threshold,
                           bool upright) {
    constexpr int kMarginPx = 64;  // This holds half a patch at the coarsest level.
    cv::Mat padded;
    cv::Mat allowed;
    cv::copyMakeBorder(to_mat(image), padded, 0, 0, kMarginPx, kMarginPx, cv::BORDER_WRAP);
    cv::copyMakeBorder(to_mat(255 * (mask > 0).cast<float>()), allowed, 0, 0, kMarginPx, kMarginPx,
                       cv::BORDER_CONSTANT);
    // A LiDAR image is low, so keypoints may lie near its top and bottom.
    constexpr int kEdgePx = 4;
    return detect(*cv::ORB::create(most, 1.2F, 8, kEdgePx, 0, 2, cv::ORB::HARRIS_SCORE, kPatchPx,
                                   fast_threshold),
                  padded, allowed, most, {kMarginPx, 0}, upright);
}

LocalFeatures single_scale_orb_features(const Image& image, int most, int fast_threshold) {
    cv::Mat padded;
    cv::copyMakeBorder(to_mat(image), padded, kPatchPx, kPatchPx, kPatchPx, kPatchPx,
                       cv::BORDER_CONSTANT);
    return detect(*cv::ORB::create(most, 1.2F, 1, kPatchPx, 0, 2, cv::ORB::HARRIS_SCORE, kPatchPx,
                                   fast_threshold),
                  padded, {}, most, {kPatchPx, kPatchPx});
}

Image unit_rows(const ByteImage& descriptors) {
    const Image rows = descriptors.cast<float>();
    return rows.colwise() / rows.square().rowwise().sum().sqrt().max(1.0F).eval();
}

Image unit_rows_of_bits(const ByteImage& descriptors) {
    Image rows(descriptors.rows(), 8 * descriptors.cols());
    const float size = 1 / std::sqrt(static_cast<float>(rows.cols()));
    for (Eigen::Index bit = 0; bit < rows.size(); ++bit)
        rows(bit) = (descriptors(bit / 8) >> bit % 8 & 1) != 0 ? size : -size;
    return rows;
}

}  // namespace loopscope
