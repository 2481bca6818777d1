#include "core/io/scans/kitti_bin.h"

#include <bit>

namespace loopscope {

static_assert(sizeof(Point) == 16 && std::endian::native == std::endian::little);

Cloud read_kitti_bin(const ScanFile& file) {
    return read_point_records(file, PointLayout::of_floats(4, {"intensity"}));
}

std::string_view as_kitti_bin(const Cloud& cloud) {
    return {reinterpret_cast<const char*>(cloud.data()), cloud.size() * sizeof(Point)};
}

}  // namespace loopscope
