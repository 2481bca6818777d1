#include "core/io/kitti_bin.h"

#include <fmt/format.h>

#include <bit>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {

static_assert(sizeof(Point) == 16 && std::endian::native == std::endian::little);

Cloud read_kitti_bin(const fs::path& file) {
    const std::string bytes = read_file(file);
    const std::size_t record = lower_case(file.string()).ends_with(".pcd.bin") ? 20 : sizeof(Point);
    if (bytes.size() % record != 0) {
        throw InputError(file, fmt::format("ends in the middle of point {}: its {} are not a whole "
                                           "number of {}-byte points. The file is cut off, or is "
                                           "not float32 x, y, z, intensity. Copy it again.",
                                           with_commas(bytes.size() / record + 1),
                                           counted(bytes.size(), "byte"), record));
    }
    Cloud cloud(bytes.size() / record);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        std::memcpy(static_cast<void*>(&cloud[i]), &bytes[i * record], sizeof(Point));
    }
    return cloud;
}

std::string_view as_kitti_bin(const Cloud& cloud) {
    return {reinterpret_cast<const char*>(cloud.data()), cloud.size() * sizeof(Point)};
}

}  // namespace loopscope
