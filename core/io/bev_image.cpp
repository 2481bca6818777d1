#include "core/io/bev_image.h"

#include <cmath>

#include "core/base/error.h"
#include "core/io/png.h"

namespace loopscope {

Cloud read_bev_image(const std::filesystem::path& file, double pixel_m) {
    constexpr float kLevelsAPoint = 25.5F;
    const Image image = read_grey_png(file);
    const auto step_m = static_cast<float>(pixel_m);
    // Inverts index = size / 2 − floor(coordinate / pixel), to the middle of the pixel.
    const auto coordinate = [&](Eigen::Index index, Eigen::Index size) {
        const Eigen::Index cell = size / 2 - index;
        return (static_cast<float>(cell) + 0.5F) * step_m;
    };
    Cloud cloud;
    for (Eigen::Index row = 0; row < image.rows(); ++row) {
        for (Eigen::Index column = 0; column < image.cols(); ++column) {
            if (image(row, column) == 0) continue;
            const long points = std::max(1L, std::lround(image(row, column) / kLevelsAPoint));
            for (long level = 0; level < points; ++level) {
                cloud.push_back({coordinate(row, image.rows()), coordinate(column, image.cols()),
                                 static_cast<float>(level) * step_m});
            }
        }
    }
    if (cloud.empty())
        throw InputError(file, "the image is all black. Export it again, or remove it.");
    return cloud;
}

}  // namespace loopscope
