#include "core/imaging/polar.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/pose.h"

namespace loopscope {
namespace {

float sample_bilinear(const Image& image, double row, double column) {
    const auto top = std::clamp<Eigen::Index>(static_cast<int>(row), 0, image.rows() - 2);
    const auto left = std::clamp<Eigen::Index>(static_cast<int>(column), 0, image.cols() - 2);
    const auto down = static_cast<float>(row - static_cast<double>(top));
    const auto right = static_cast<float>(column - static_cast<double>(left));
    return (1 - down) * ((1 - right) * image(top, left) + right * image(top, left + 1)) +
           down * ((1 - right) * image(top + 1, left) + right * image(top + 1, left + 1));
}

}  // namespace

Image unroll_polar(const Image& image, int radii, int angles, double span_deg) {
    const double centre = static_cast<double>(image.rows() - 1) / 2;
    Image polar(radii, angles);
    for (int j = 0; j < angles; ++j) {
        const double angle = to_radians(span_deg * j / angles);
        const double row_step = std::cos(angle) * centre / (radii - 1);
        const double column_step = std::sin(angle) * centre / (radii - 1);
        for (int i = 0; i < radii; ++i) {
            polar(i, j) = sample_bilinear(image, centre + i * row_step, centre + i * column_step);
        }
    }
    return polar;
}

}  // namespace loopscope
