
#include <cmath>

#include "core/base/error.h"
#include "core/io/png.h"
#include "core/io/scans/readers.h"

namespace loopscope {

Cloud read_bev_image(const ScanFile& file) {
    constexpr float kLevelsAPoint = 25.5F;
    const Image image = read_grey_png(file.path);
    const auto step_m = static_cast<float>(file.pixel_m);
    // Inverts index = size / 2 − floor(coordinate / pixel), to the middle of the pixel.
    const auto coordinate = [&](Eigen::Index index, Eigen::Index size) {
        const Eigen::Index cell = size / 2 - index;
        return (static_cast<float>(cell) + 0.5F) * step_m;
    };
    check_point_count(static_cast<std::size_t>(image.sum() / kLevelsAPoint), file.path);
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
        throw InputError(file.path, "the image is all black. Export it again, or remove it.");
    return cloud;
}

}  // namespace loopscope
