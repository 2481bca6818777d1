#include "core/io/scans/scan_format.h"

#include <algorithm>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/png.h"
#include "core/io/scans/bin_detection.h"
#include "core/io/scans/helipr_bin.h"
#include "core/io/scans/kitti_bin.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

constexpr std::size_t kFilesAsked = 5;

ScanFormat records(std::string name, std::string description, const PointLayout& layout) {
    return {std::move(name), ".bin", std::move(description),
            [layout](const ScanFile& file) { return read_point_records(file, layout); }};
}

const ScanFormat& detect(const fs::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".bin") return *find_scan_format(detect_bin_format(file));
    if (extension == ".png") {
        const Image image = read_grey_png(file);
        const bool is_raw = image.rows() == kOxfordImageRows && image.cols() > 2 * image.rows();
        return *find_scan_format(is_raw ? "oxford-png" : kBevFormat);
    }
    if (is_text_file(file)) return *find_scan_format("xyz");
    if (extension == ".laz") return *find_scan_format("las");  // Its reader says what to do.
    const auto format = std::ranges::find(scan_formats(), extension, &ScanFormat::extension);
    if (format != scan_formats().end()) return *format;
    throw InputError(file, fs::exists(file)
                               ? "is not a scan that Loopscope reads. Give a .bin, .pcd, .ply, "
                                 ".las, .npy, .xyz or .png, or name its format with --format."
                               : "no such file. Check the path.");
}

}  // namespace

const std::vector<ScanFormat>& scan_formats() {
    static const std::vector<ScanFormat> kFormats = {
        {"kitti", ".bin", "float32 x, y, z, intensity", read_kitti_bin},
        records("float32-xyz", "float32 x, y, z", PointLayout::of_floats(4)),
        records("float32-xy", "float32 x, y", PointLayout().add("x", 'f', 4).add("y", 'f', 4)),
        records("float64-xyz", "float64 x, y, z", PointLayout::of_floats(8)),
        records("float64-xy", "float64 x, y", PointLayout().add("x", 'f', 8).add("y", 'f', 8)),
        records("float64-xyzi", "float64 x, y, z, intensity",
                PointLayout::of_floats(8, {"intensity"})),
        records("nuscenes", "float32 x, y, z, intensity, ring",
                PointLayout::of_floats(4, {"intensity", "ring"})),
        {"nclt", ".bin", "NCLT's 8-byte records", read_nclt_bin},
        {"oxford", ".bin", "float32, all x, then all y, z and intensity", read_oxford_bin},
        {"oxford-png", ".png", "Oxford's raw Velodyne image", read_oxford_png},
        {"pointnetvlad", ".bin", "PointNetVLAD's scaled submap", read_pointnetvlad_bin},
        records("helipr-ouster", "HeLiPR's 26-byte Ouster records", kHeliprOuster),
        records("helipr-velodyne", "HeLiPR's 22-byte Velodyne records", kHeliprVelodyne),
        records("helipr-avia", "HeLiPR's 19-byte Avia records", kHeliprAvia),
        records("helipr-aeva", "HeLiPR's 29-byte Aeva records", kHeliprAeva),
        records("helipr-aeva-early", "HeLiPR's 25-byte Aeva records", kHeliprEarlyAeva),
        {"pcd", ".pcd", "PCD", read_pcd},
        {"ply", ".ply", "PLY", read_ply},
        {"las", ".las", "LAS", read_las},
        {"npy", ".npy", "NumPy array", read_npy_points},
        {"xyz", ".xyz", "text, a point a line", read_xyz_text},
        {"cdr", ".cdr", "a bare PointCloud2 message", read_cdr_cloud},
        {std::string(kBevFormat), ".png", "bird's-eye density image", read_bev_image}};
    return kFormats;
}

const ScanFormat* find_scan_format(std::string_view name) {
    const auto found = std::ranges::find(scan_formats(), name, &ScanFormat::name);
    return found == scan_formats().end() ? nullptr : &*found;
}

bool is_image_file(const fs::path& file) {
    return extension_of(file) == ".png";
}

bool is_text_file(const fs::path& file) {
    const std::string extension = extension_of(file);
    return extension == ".txt" || extension == ".csv" || extension == ".xyz" || extension == ".asc";
}

bool is_scan_file(const fs::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".txt" || extension == ".csv")
        return parse_number(file.stem().string()).has_value();
    return is_text_file(file) || extension == ".laz" ||
           std::ranges::count(scan_formats(), extension, &ScanFormat::extension) > 0;
}

const ScanFormat& detect_scan_format(const std::vector<fs::path>& files) {
    std::vector<const ScanFormat*> votes;
    std::exception_ptr first_failure;
    const std::size_t asked = std::min(files.size(), kFilesAsked);
    for (std::size_t i = 0; i < asked; ++i) {
        try {
            votes.push_back(&detect(files[i * files.size() / asked]));
        } catch (const InputError&) {
            if (!first_failure) first_failure = std::current_exception();
        }
    }
    if (votes.empty()) std::rethrow_exception(first_failure);
    return *std::ranges::max(
        votes, {}, [&](const ScanFormat* format) { return std::ranges::count(votes, format); });
}

}  // namespace loopscope
