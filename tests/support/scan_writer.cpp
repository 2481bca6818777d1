#include "tests/support/scan_writer.h"

#include <fmt/format.h>
#include <algorithm>

#include "tests/support/bag_writer.h"
#include "tests/support/bytes.h"
#include "tests/support/npy_bytes.h"

namespace loopscope::test {
namespace {

using U8 = std::uint8_t;
using U16 = std::uint16_t;

std::string big_endian(std::string bytes) {
    std::ranges::reverse(bytes);
    return bytes;
}

std::string record_of(const Point& point, std::uint32_t number, const std::string& format) {
    const auto& [x, y, z, intensity] = point;
    const auto ring = static_cast<U16>(number % 32);
    const auto nclt = [](float metres) {
        return static_cast<U16>(std::lround((metres + 100) / 0.005));
    };
    if (format == "float32-xyz") return bytes_of(x, y, z);
    if (format == "float64-xyz") return bytes_of(double{x}, double{y}, double{z});
    if (format == "float64-xyzi")
        return bytes_of(double{x}, double{y}, double{z}, double{intensity});
    if (format == "pointnetvlad") return bytes_of(-x / 25.0, y / 25.0, z / 25.0);
    if (format == "nuscenes") return bytes_of(x, y, z, intensity, static_cast<float>(ring));
    if (format == "nclt")
        return bytes_of(nclt(x), nclt(-y), nclt(-z), static_cast<U8>(intensity),
                        static_cast<U8>(ring));
    if (format == "helipr-ouster")
        return bytes_of(x, y, z, intensity, 977 * number, U16{300}, ring, U16{1200});
    if (format == "helipr-velodyne")
        return bytes_of(x, y, z, intensity, ring, 1e-5F * static_cast<float>(number));
    if (format == "helipr-avia")
        return bytes_of(x, y, z, static_cast<U8>(intensity), U8{16}, static_cast<U8>(ring % 6),
                        977 * number);
    if (format == "helipr-aeva-early")
        return bytes_of(x, y, z, intensity, 0.3F, 977 * number, static_cast<U8>(ring));
    if (format == "helipr-aeva")
        return bytes_of(x, y, z, 5.F, 0.3F, 977 * number, static_cast<U8>(ring), intensity);
    if (format == "ply-big") return big_endian(bytes_of(intensity, z, y, x));
    if (format == "xyz" || format.ends_with("-ascii"))
        return fmt::format("{} {} {} {}\n", x, y, z, intensity);
    return bytes_of(x, y, z, intensity);
}

}  // namespace

const std::vector<std::string> kWrittenScanFormats = {"kitti",
                                                      "float32-xyz",
                                                      "float64-xyz",
                                                      "float64-xyzi",
                                                      "nuscenes",
                                                      "nclt",
                                                      "oxford",
                                                      "helipr-ouster",
                                                      "helipr-velodyne",
                                                      "helipr-avia",
                                                      "helipr-aeva",
                                                      "helipr-aeva-early",
                                                      "pcd",
                                                      "pcd-ascii",
                                                      "ply",
                                                      "ply-ascii",
                                                      "ply-big",
                                                      "npy",
                                                      "xyz",
                                                      "cdr"};

std::string scan_bytes(const Cloud& cloud, const std::string& format) {
    if (format == "cdr") return Messages{true}.cloud("", 0, "lidar", cloud).data;
    std::string body;
    if (format == "oxford") {
        for (const auto& [member, sign] : {std::pair(&Point::x, -1.F),
                                           {&Point::y, 1.F},
                                           {&Point::z, -1.F},
                                           {&Point::intensity, 1.F}}) {
            for (const Point& point : cloud) body += bytes_of(sign * point.*member);
        }
        return body;
    }
    for (std::uint32_t i = 0; i < cloud.size(); ++i) body += record_of(cloud[i], i, format);
    const bool is_ascii = format.ends_with("-ascii");
    if (format == "npy")
        return npy_bytes<float>("'<f4'", fmt::format("({}, 4)", cloud.size()), {}) + body;
    if (format.starts_with("pcd"))
        return fmt::format(
                   "FIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nPOINTS {}\nDATA {}\n",
                   cloud.size(), is_ascii ? "ascii" : "binary") +
               body;
    if (!format.starts_with("ply")) return body;
    return fmt::format(
               "ply\nformat {} 1.0\ncomment simulated\nelement vertex {}\nproperty float "
               "x\nproperty float y\nproperty float32 z\nproperty float intensity\nelement face "
               "1\nproperty list uchar int vertex_indices\nend_header\n",
               is_ascii          ? "ascii"
               : format == "ply" ? "binary_little_endian"
                                 : "binary_big_endian",
               cloud.size()) +
           body + (is_ascii ? "0\n" : std::string(1, '\0'));
}

std::string scan_extension(const std::string& format) {
    const std::string kind = format.substr(0, 3);
    return kind == "pcd" || kind == "ply" || kind == "npy" || kind == "xyz" || kind == "cdr"
               ? "." + kind
               : ".bin";
}

}  // namespace loopscope::test
