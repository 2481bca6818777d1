#pragma once

#include <bit>

#include "core/methods/triangles/keypoints.h"

namespace loopscope::triangles {

/// Points projected onto a plane, in square pixels round its centre.
class PlaneImage {
public:
    struct Options {
        float reach_m;  // Points further from the centre along either axis are left out.
        float pixel_m;
        float lowest_m;  // So are those outside these two heights above the plane.
        float highest_m;
        float layer_m =
            0;  // With 0, a pixel's strength is its points, and else its occupied layers.
    };

    PlaneImage(const Plane& plane, const Options& options);

    void add(std::span<const Point> points);

    /// The strongest pixel of each block of 5 × 5, if it is strong enough. `skips_lines` drops
    /// those whose two opposite neighbours are nearly as strong.
    void add_peaks(int weakest, bool skips_lines, std::vector<Keypoint>& keypoints) const;
    void add_pixels(std::vector<Keypoint>& pixels) const;

private:
    struct Pixel {
        int row = 0;
        int column = 0;
        int points = 0;
        Eigen::Vector2f sum = Eigen::Vector2f::Zero();
        std::uint64_t layers = 0;
    };

    int strength_of(const Pixel& pixel) const {
        return options_.layer_m > 0 ? std::popcount(pixel.layers) : pixel.points;
    }
    int strength_at(int row, int column) const;
    bool lies_in_line(const Pixel& pixel) const;
    Keypoint keypoint_of(const Pixel& pixel) const;

    Options options_;
    Eigen::Vector3f origin_;
    Eigen::Matrix3f axes_;  // Its rows are the two axes of the image, and the normal.
    int side_;
    std::vector<int> numbers_;  // Each is the place in `pixels_` plus 1, or 0 for an empty pixel.
    std::vector<Pixel> pixels_;
};

}  // namespace loopscope::triangles
