#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/npy.h"
#include "core/io/scans/laser_rays.h"
#include "core/io/scans/readers.h"

namespace loopscope {

Cloud read_npy_points(const ScanFile& file) {
    constexpr std::size_t kWidest = 16;
    const NumberArray array = read_npy(file.path, "(points, 3) or (points, 4)",
                                       {file.origin.x(), file.origin.y(), file.origin.z()});
    const std::size_t width = array.shape.size() < 2 ? 0 : array.shape.back();
    if (width < 2 || width > kWidest) {
        throw InputError(file.path, fmt::format("has the shape {}. Save a scan with a row for each "
                                                "point: x, y, z and perhaps intensity.",
                                                shape_text(array.shape)));
    }
    check_point_count(array.values.size() / width, file.path);
    Cloud cloud(array.values.size() / width);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const float* row = &array.values[i * width];
        cloud[i] = {row[0], row[1], width > 2 ? row[2] : 0, width > 3 ? row[3] : 0};
    }
    refuse_polar_rows(cloud, file.path);
    return cloud;
}

}  // namespace loopscope
