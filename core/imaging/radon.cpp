#include "core/imaging/radon.h"

#include <cmath>

#include "core/geometry/pose.h"

namespace loopscope {

Image radon_transform(const Image& image, int angles, double first_deg) {
    const Eigen::Index size = image.rows();
    const float centre = static_cast<float>(size - 1) / 2;
    const Eigen::ArrayXf theta =
        Eigen::ArrayXf::LinSpaced(angles, static_cast<float>(to_radians(first_deg)),
                                  static_cast<float>(to_radians(first_deg + 180 - 180.0 / angles)));
    const Eigen::ArrayXf cosines = theta.cos();
    const Eigen::ArrayXf sines = theta.sin();

    // BEVs are nearly empty, so each lit pixel is shared out between the two nearest lines. A spare
    // column on each side takes what rounding pushes over the edge.
    Image sums = Image::Zero(angles, size + 2);
    Eigen::ArrayXf offsets(angles);
    for (Eigen::Index row = 0; row < size; ++row) {
        for (Eigen::Index column = 0; column < size; ++column) {
            const float value = image(row, column);
            const float x = static_cast<float>(row) - centre;
            const float y = static_cast<float>(column) - centre;
            if (value == 0 || x * x + y * y > centre * centre) continue;
            offsets = x * cosines + y * sines + (centre + 1);
            for (int i = 0; i < angles; ++i) {
                const auto line = static_cast<int>(offsets[i]);
                const float further = value * (offsets[i] - static_cast<float>(line));
                sums(i, line) += value - further;
                sums(i, line + 1) += further;
            }
        }
    }
    return sums.middleCols(1, size);
}

}  // namespace loopscope
