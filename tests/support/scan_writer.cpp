#include "tests/support/scan_writer.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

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

const std::vector<std::string> kWrittenScanFormats = {
    "kitti",        "float32-xyz",   "float64-xyz",
    "float64-xyzi", "nuscenes",      "nclt",
    "oxford",       "helipr-ouster", "helipr-velodyne",
    "helipr-avia",  "helipr-aeva",   "helipr-aeva-early",
    "pcd",          "pcd-ascii",     "ply",
    "ply-ascii",    "ply-big",       "las",
    "npy",          "xyz",           "cdr"};

std::string scan_bytes(const Cloud& cloud, const std::string& format) {
    if (format == "cdr") return Messages{true}.cloud("", 0, "lidar", cloud).data;
    if (format == "las") return las_bytes(cloud, 1, {0, 0, 0});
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

std::string las_bytes(const Cloud& cloud, int point_format, const Eigen::Vector3d& offset) {
    const bool is_new = point_format >= 6;
    const std::uint16_t record_bytes = is_new ? 33 : 28;
    std::string bytes(is_new ? 375 : 227, '\0');
    const auto put = [&](std::size_t at, const std::string& field) {
        bytes.replace(at, field.size(), field);
    };
    put(0, "LASF");
    put(24, is_new ? "\1\4" : "\1\2");
    put(94, bytes_of(static_cast<std::uint16_t>(bytes.size()),
                     static_cast<std::uint32_t>(bytes.size())));
    put(104, bytes_of(static_cast<std::uint8_t>(point_format), record_bytes));
    put(131, bytes_of(0.001, 0.001, 0.001, offset.x(), offset.y(), offset.z()));
    is_new ? put(247, bytes_of(std::uint64_t{cloud.size()}))
           : put(107, bytes_of(static_cast<std::uint32_t>(cloud.size())));
    const auto steps = [](float metres) {
        return static_cast<std::int32_t>(std::lround(1000 * metres));
    };
    for (const Point& point : cloud) {
        std::string record = bytes_of(steps(point.x), steps(point.y), steps(point.z),
                                      static_cast<std::uint16_t>(point.intensity));
        record.resize(record_bytes);
        bytes += record;
    }
    return bytes;
}

std::string lio_sam_poses(const std::vector<Pose>& poses, double first_s, double step_s) {
    std::string bytes = fmt::format(
        "VERSION 0.7\nFIELDS x y z intensity roll pitch yaw time\nSIZE 4 4 4 4 4 4 4 8\nTYPE F F F "
        "F F "
        "F F F\nCOUNT 1 1 1 1 1 1 1 1\nWIDTH {0}\nHEIGHT 1\nPOINTS {0}\nDATA binary\n",
        poses.size());
    for (std::size_t i = 0; i < poses.size(); ++i) {
        const Eigen::Isometry3f T = poses[i].cast<float>();
        bytes += bytes_of(T(0, 3), T(1, 3), T(2, 3), static_cast<float>(i),
                          std::atan2(T(2, 1), T(2, 2)), -std::asin(T(2, 0)),
                          std::atan2(T(1, 0), T(0, 0)), first_s + step_s * static_cast<double>(i));
    }
    return bytes;
}

std::string scan_extension(const std::string& format) {
    const std::string kind = format.substr(0, 3);
    return kind == "pcd" || kind == "ply" || kind == "las" || kind == "npy" || kind == "xyz" ||
                   kind == "cdr"
               ? "." + kind
               : ".bin";
}

}  // namespace loopscope::test
