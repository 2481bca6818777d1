#include "core/export/cloud_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/pipeline/store/scan_source.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kScansABatch = 32;
constexpr std::size_t kPointsAPiece = 100'000;
constexpr double kFloatReachM = 10'000;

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

std::string cloud_header(bool is_ply, std::size_t points, bool has_doubles) {
    if (is_ply)
        return fmt::format(
            "ply\nformat binary_little_endian 1.0\nelement vertex {0}\nproperty {1} x\n"
            "property {1} y\nproperty {1} z\nproperty float intensity\nend_header\n",
            points, has_doubles ? "double" : "float");
    return fmt::format(
        "VERSION 0.7\nFIELDS x y z intensity\nSIZE {1} {1} {1} 4\nTYPE F F F F\nCOUNT 1 1 1 1\n"
        "WIDTH {0}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA binary\n",
        points, has_doubles ? 8 : 4);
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
                                Job& job, std::size_t max_points) {
    constexpr double kIndoorReachM = 20;
    require_cloud_ending(file);
    const Eigen::Vector3d origin = poses.front().translation();
    VoxelPile pile{study.profile().reach_m < kIndoorReachM ? 0.05 : 0.2, max_points};
    std::span<const Pose> left = poses;
    std::size_t unreadable = 0;
    for (const Drive* drive : study.drives()) {
        unreadable += pile_scans(*drive, left, origin, settings, job, pile);
        left = left.subspan(drive->scans.size());
    }
    pile.thin();

    const bool has_doubles = std::ranges::any_of(
        poses, [](const Pose& pose) { return pose.translation().norm() > kFloatReachM; });
    const std::span<const Point> points = pile.points;
    write_atomically(
        file, 1 + (points.size() + kPointsAPiece - 1) / kPointsAPiece, [&](std::size_t piece) {
            if (piece == 0)
                return cloud_header(extension_of(file) == ".ply", points.size(), has_doubles);
            const auto rest = points.subspan((piece - 1) * kPointsAPiece);
            const auto part = rest.first(std::min(rest.size(), kPointsAPiece));
            return has_doubles ? point_bytes<double>(part, origin)
                               : point_bytes<float>(part, origin);
        });
    return {points.size(), pile.voxel_m, unreadable};
}

}  // namespace loopscope
