#include "core/imaging/corners.h"

#include <algorithm>
#include <opencv2/features2d.hpp>

namespace loopscope {

std::vector<Corner> fast_corners(const Image& image, int threshold, int most) {
    Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> grey =
        (image + 0.5F).cast<std::uint8_t>();
    std::vector<cv::KeyPoint> found;
    cv::FAST(
        cv::Mat(static_cast<int>(grey.rows()), static_cast<int>(grey.cols()), CV_8UC1, grey.data()),
        found, threshold, true);
    std::ranges::stable_sort(found, std::greater(), &cv::KeyPoint::response);
    std::vector<Corner> corners(std::min<std::size_t>(found.size(), most));
    for (std::size_t i = 0; i < corners.size(); ++i)
        corners[i] = {cvRound(found[i].pt.y), cvRound(found[i].pt.x)};
    return corners;
}

}  // namespace loopscope
