#include "core/export/cloud_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/pipeline/store/scan_source.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kScansABatch = 32;
constexpr std::size_t kPointsAPiece = 100'000;
constexpr double kFloatReachM = 10'000;
constexpr double kStrayM = 100'000;

/// Gathers points, and thins them whenever they have grown too many.
struct VoxelPile {
    double voxel_m;
    std::size_t max_points;
    Cloud points;

    void add(const Cloud& cloud) {
        points.insert(points.end(), cloud.begin(), cloud.end());
        if (points.size() > max_points + max_points / 2) thin();
    }

    void thin() {
        points = voxel_filter(points, voxel_m);
        while (points.size() > max_points) {
            voxel_m *= 2;
            points = voxel_filter(points, voxel_m);
        }
    }
};

/// The median of the positions to the nearest 100 m, which a few wild poses do not move.
Eigen::Vector3d round_middle_of(const std::vector<Pose>& poses) {
    Eigen::Vector3d middle;
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<double> values;
        for (const Pose& pose : poses) values.push_back(pose(axis, 3));
        middle[axis] = static_cast<double>(100 * std::llround(median(std::move(values)) / 100));
    }
    return middle;
}

bool is_stray(const Pose& pose, const Eigen::Vector3d& origin) {
    return (pose.translation() - origin).norm() > kStrayM;
}

std::string origin_text(const WrittenCloud& written) {
    return fmt::format("{:.0f} {:.0f} {:.0f}", written.origin.x(), written.origin.y(),
                       written.origin.z());
}

std::vector<std::string> warnings_of(const fs::path& file, const std::vector<Pose>& poses,
                                     const Eigen::Vector3d& origin, const CloudFileOptions& options,
                                     const WrittenCloud& written) {
    std::vector<std::string> warnings;
    const auto warn = [&](const std::string& text) {
        warnings.push_back(file.string() + ": " + text);
    };
    if (!written.origin.isZero(0))
        warn(
            fmt::format("its points count from the origin {}, which its header states too. Add "
                        "that to get the poses' coordinates.",
                        origin_text(written)));
    if (options.has_doubles && extension_of(file) == ".pcd")
        warn("PCL before 1.15 and Open3D load a PCD file of doubles as zeros.");
    if (options.voxel_m > 0 && written.voxel_m > options.voxel_m)
        warn(fmt::format("its voxels grew to {} m, to leave at most {}.", written.voxel_m,
                         counted(options.max_points, "point")));
    if (const auto strays =
            std::ranges::count_if(poses, [&](const Pose& pose) { return is_stray(pose, origin); });
        strays > 0)
        warn(fmt::format(
            "it leaves out {} with a pose over 100 km from the rest, as before a first GNSS fix.",
            counted(strays, "scan")));
    return warnings;
}

std::string cloud_header(bool is_ply, const WrittenCloud& written, bool has_doubles) {
    const std::string comment =
        written.origin.isZero(0)
            ? ""
            : fmt::format("{} origin {}\n", is_ply ? "comment" : "#", origin_text(written));
    if (is_ply)
        return fmt::format(
            "ply\nformat binary_little_endian 1.0\n{2}element vertex {0}\nproperty {1} x\n"
            "property {1} y\nproperty {1} z\nproperty float intensity\nend_header\n",
            written.points, has_doubles ? "double" : "float", comment);
    return fmt::format(
        "{2}VERSION 0.7\nFIELDS x y z intensity\nSIZE {1} {1} {1} 4\nTYPE F F F F\nCOUNT 1 1 1 1\n"
        "WIDTH {0}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA binary\n",
        written.points, has_doubles ? 8 : 4, comment);
}

template <typename Number>
std::string point_bytes(std::span<const Point> points, const Eigen::Vector3d& origin) {
    std::string bytes;
    for (const Point& point : points) {
        const Eigen::Matrix<Number, 3, 1> place =
            (origin + Eigen::Vector3d(point.x, point.y, point.z)).cast<Number>();
        bytes.append(reinterpret_cast<const char*>(place.data()), sizeof(place));
        bytes.append(reinterpret_cast<const char*>(&point.intensity), sizeof(float));
    }
    return bytes;
}

/// Returns the number of scans that could not be read.
std::size_t pile_scans(const Drive& drive, std::span<const Pose> poses,
                       const Eigen::Vector3d& origin, ParameterValues settings, Job& job,
                       VoxelPile& pile) {
    ScanSource source(drive);
    settings.set(kImitate,
                 false);  // Submaps would repeat each scan under the uncorrected odometry.
    std::atomic<std::size_t> unreadable = 0;
    for (std::size_t first = 0; first < drive.scans.size(); first += kScansABatch) {
        job.report({"Merging the scans", first, drive.scans.size()});
        std::vector<Cloud> batch(std::min(kScansABatch, drive.scans.size() - first));
        job.for_each(batch.size(), [&](std::size_t i) {
            if (is_stray(poses[first + i], origin)) return;
            try {
                batch[i] =
                    voxel_filter(transformed(source.read(first + i, settings).cloud,
                                             Eigen::Translation3d(-origin) * poses[first + i]),
                                 pile.voxel_m);
            } catch (const InputError&) {
                ++unreadable;
            }
        });
        for (const Cloud& cloud : batch) pile.add(cloud);
    }
    return unreadable;
}

}  // namespace

std::string WrittenCloud::text() const {
    return fmt::format(
        "{} in voxels of {} m{}", counted(points, "point"), voxel_m,
        unreadable_scans > 0 ? ", without " + counted(unreadable_scans, "unreadable scan") : "");
}

void require_cloud_ending(const fs::path& file) {
    if (extension_of(file) != ".pcd" && extension_of(file) != ".ply")
        throw UsageError(file.string() +
                         ": a cloud is written as PCD or PLY. End the name in .pcd or .ply.");
}

WrittenCloud write_merged_cloud(const fs::path& file, const Study& study,
                                const std::vector<Pose>& poses, const ParameterValues& settings,
                                Job& job, const CloudFileOptions& options) {
    constexpr double kIndoorReachM = 20;
    require_cloud_ending(file);
    const Eigen::Vector3d origin = round_middle_of(poses);
    const double usual_voxel_m = study.profile().reach_m < kIndoorReachM ? 0.05 : 0.2;
    VoxelPile pile{options.voxel_m > 0 ? options.voxel_m : usual_voxel_m, options.max_points};
    std::span<const Pose> left = poses;
    WrittenCloud written;
    for (const Drive* drive : study.drives()) {
        written.unreadable_scans += pile_scans(*drive, left, origin, settings, job, pile);
        left = left.subspan(drive->scans.size());
    }
    pile.thin();
    std::tie(written.points, written.voxel_m) = std::pair(pile.points.size(), pile.voxel_m);
    if (!options.has_doubles && origin.norm() > kFloatReachM) written.origin = origin;
    written.warnings = warnings_of(file, poses, origin, options, written);

    const std::span<const Point> points = pile.points;
    write_atomically(
        file, 1 + (points.size() + kPointsAPiece - 1) / kPointsAPiece, [&](std::size_t piece) {
            if (piece == 0)
                return cloud_header(extension_of(file) == ".ply", written, options.has_doubles);
            const auto rest = points.subspan((piece - 1) * kPointsAPiece);
            const auto part = rest.first(std::min(rest.size(), kPointsAPiece));
            return options.has_doubles ? point_bytes<double>(part, origin)
                                       : point_bytes<float>(part, origin - written.origin);
        });
    return written;
}

}  // namespace loopscope
