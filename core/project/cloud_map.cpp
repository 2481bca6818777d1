#include "core/project/cloud_map.h"

#include <fmt/format.h>
#include <numeric>

#include "core/base/lru_cache.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/scans/cloud_pieces.h"
#include "core/io/scans/scan_format.h"
#include "core/pipeline/store/fingerprint.h"
#include "core/pipeline/store/scan_source.h"
#include "core/site/viewpoints.h"
#include "core/site/virtual_scan.h"

namespace loopscope {
namespace {

// These keep the memory to a few gigabytes. A virtual scan's descriptor takes up to about 32 kB.
constexpr std::size_t kMaxTiles = 1'000'000;
constexpr std::size_t kMaxVirtualScans = 200'000;

std::string unit_advice() {
    return fmt::format("If it is not in metres, give --map-set {}=cm or mm.", kScanUnit.name);
}

InputError too_large(const std::filesystem::path& file, const std::string& measure) {
    return {file, fmt::format("is too large a site for one map: {}. {} Otherwise, cut out a part.",
                              measure, unit_advice())};
}

struct StoredCloud {
    Eigen::Vector3d origin = Eigen::Vector3d::Zero();  // The tiles count from here.
    TiledCloud tiled;
};

/// A round place among the first valid points, in the file's own unit.
Eigen::Vector3d origin_of_cloud(const Recording& file, double unit_m) {
    std::array<std::vector<double>, 3> values;
    read_cloud_pieces({file.scans[0]}, file.scan_format, [&](Cloud piece, double /*share*/) {
        drop_invalid(piece, Eigen::Vector3f::Zero());
        for (const Point& point : piece) {
            values[0].push_back(point.x);
            values[1].push_back(point.y);
            values[2].push_back(point.z);
        }
        return values[0].empty();
    });
    const double step = 1000 / unit_m;
    const Eigen::Array3d middle(median(values[0]), median(values[1]), median(values[2]));
    return step * (middle / step).round();
}

StoredCloud read_stored_cloud(const Recording& file, const ParameterValues& reading, Job& job) {
    constexpr double kSteps = 100;
    const double unit_m = metres_in(reading[kScanUnit]);
    const Eigen::Vector3d origin = origin_of_cloud(file, unit_m);
    Pose T_cloud_stored = upright_turn(reading);
    T_cloud_stored.linear() *= unit_m;
    StoredCloud cloud{T_cloud_stored * origin};
    read_cloud_pieces({file.scans[0], origin}, file.scan_format, [&](Cloud piece, double share) {
        job.throw_if_cancelled();
        job.report({"Reading the merged cloud, in per cent",
                    static_cast<std::size_t>(kSteps * share), static_cast<std::size_t>(kSteps)});
        drop_invalid(piece, -origin.cast<float>());
        piece = transformed(std::move(piece), T_cloud_stored);
        keep_valid_points(piece);
        cloud.tiled.add(piece, job);
        if (cloud.tiled.tiles().size() > kMaxTiles)
            throw too_large(file.scans[0],
                            fmt::format("it covers over {} km²",
                                        kMaxTiles * Tile::kSideM * Tile::kSideM / 1e6));
        return true;
    });
    cloud.tiled.finish(job);
    return cloud;
}

std::shared_ptr<const StoredCloud> cached_cloud(const Drive& file, DiskCache* disk, Job& job) {
    static LruCache<std::string, StoredCloud> latest(1);
    const std::string key = fingerprint_of(file) + " tiles";
    return latest.find_or_make(key, [&] {
        StoredCloud cloud;
        find_or_compute(
            disk, [&] { return key; },
            [&] { cloud = read_stored_cloud(*file.recording, file.reading, job); }, cloud.origin,
            cloud.tiled);
        cloud.tiled.finish(job);
        return cloud;
    });
}

SensorView view_of(const Drive& visitor, const ParameterValues& settings) {
    constexpr std::size_t kMeasuredScans = 12;
    const std::size_t count = std::min(visitor.scans.size(), kMeasuredScans);
    ScanSource source(visitor);
    std::vector<Cloud> scans;
    for (std::size_t i = 0; i < count; ++i) {
        try {
            scans.push_back(source.read(i * visitor.scans.size() / count, settings).cloud);
        } catch (const InputError&) {
            if (scans.empty() && i + 1 == count) throw;
        }
    }
    SensorView view = measure_view(scans, !visitor.has_images());
    // The narrow scans of a drive are accumulated into submaps, which show all directions.
    if (!visitor.odometry.empty()) std::tie(view.view_deg, view.middle_deg) = std::pair(360, 0);
    return view;
}

std::vector<Pose> checked_viewpoints(const std::filesystem::path& file, const TiledCloud& cloud,
                                     const SensorView& view, Job& job) {
    if (cloud.is_scattered())
        throw InputError(file,
                         "its points lie metres apart, and show no surfaces. " + unit_advice());
    std::vector<Pose> viewpoints = find_viewpoints(cloud, view, job);
    if (viewpoints.empty())
        throw InputError(
            file, fmt::format("its {} show no place where a sensor could stand and see some "
                              "structure. Check that it is a merged cloud in metres with z "
                              "up, or else set {} or {} with --map-set.",
                              counted(cloud.size(), "valid point"), kScanUnit.name, kUpAxis.name));
    if (viewpoints.size() > kMaxVirtualScans)
        throw too_large(file,
                        fmt::format("it takes {} virtual scans, and the limit is {}",
                                    with_commas(viewpoints.size()), with_commas(kMaxVirtualScans)));
    return viewpoints;
}

}  // namespace

bool is_cloud_file(const std::filesystem::path& path) {
    std::error_code ignored;
    return is_scan_file(path) && !is_image_file(path) &&
           !std::filesystem::is_directory(path, ignored);
}

Drive open_cloud_map(const DriveSource& source, const Drive& visitor,
                     const ParameterValues& settings, DiskCache* disk, Job& job) {
    if (!source.poses.empty() || !source.odometry.empty())
        throw UsageError(source.path.string() +
                         " is a merged cloud, which has no poses. Leave out those of the map.");
    Recording recording = lone_scan(source);
    const auto cloud = cached_cloud(
        assemble_drive(std::make_shared<const Recording>(recording), source.reading), disk, job);
    const SensorView view = view_of(visitor, settings);
    const std::vector<Pose> viewpoints = checked_viewpoints(source.path, cloud->tiled, view, job);
    recording.name = source.path.filename().string();
    if (cloud->tiled.stands_on_edge())
        recording.warnings.push_back(fmt::format(
            "{}: the cloud is higher than it is wide. If its z axis is not up, name the "
            "one that is with --map-set {}.",
            recording.name, kUpAxis.name));
    recording.layout = kCloudLayout;
    recording.scans.assign(viewpoints.size(), source.path);
    recording.derivation = view.text();
    recording.derivation_key =
        pack(view.middle_deg, source.reading[kScanUnit], upright_turn(source.reading));
    recording.read_points = [cloud, view, viewpoints](std::size_t scan, const ScanFile& /*file*/) {
        Cloud points = cut_virtual_scan(cloud->tiled, view, viewpoints[scan]);
        // A place from which nothing is seen is no damaged scan, and matches nothing.
        if (points.empty()) points.push_back({0, 0, -1, 0});
        return points;
    };
    Drive drive = assemble_drive(std::make_shared<const Recording>(std::move(recording)),
                                 ParameterValues().set(kScanOdometry, "never"));
    for (const Pose& pose : viewpoints)
        drive.odometry.push_back(Eigen::Translation3d(cloud->origin) * pose);
    drive.ground_truth.poses = drive.odometry;
    return drive;
}

}  // namespace loopscope
