#include "core/mapping/merged_cloud.h"

#include "core/base/error.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/store/scan_source.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

constexpr std::size_t kMostScans = 500;
constexpr double kPixels = 1e6;

MergedCloud::MergedCloud(const Drive& drive, const ParameterValues& settings, double reach_m,
                         Job& job)
    : scans_(std::min(drive.scans.size(), kMostScans)), reach_m_(std::max(0.6 * reach_m, 2.0)) {
    ScanSource source(drive);
    job.for_each("Merging the scans", scans_.size(), [&](std::size_t i) {
        auto& [number, cloud] = scans_[i];
        number = i * drive.scans.size() / scans_.size();
        try {
            const PreparedScan scan = prepare_scan(source.read(number, settings).cloud, settings,
                                                   source.up(number, settings));
            cloud = voxel_filter(transformed(above_ground(scan), scan.T_level_sensor.inverse()),
                                 reach_m_ / 80);
            std::erase_if(
                cloud, [&](const Point& point) { return std::hypot(point.x, point.y) > reach_m_; });
        } catch (const InputError&) {
            cloud.clear();  // the run's warnings name damaged scans
        }
    });
}

std::vector<TraceImage> MergedCloud::images(
    const std::vector<const std::vector<Pose>*>& trajectories) const {
    Eigen::AlignedBox2d box;
    for (const std::vector<Pose>* poses : trajectories) {
        for (const Pose& pose : *poses) box.extend(pose.translation().head<2>());
    }
    const Eigen::Array2d low = box.min().array() - reach_m_;
    const Eigen::Array2d sides_m = box.sizes().array() + 2 * reach_m_;
    const double cell_m = std::sqrt(sides_m.prod() / kPixels);
    const Eigen::Array2d cells = (sides_m / cell_m).ceil();
    const Eigen::Array2d high = low + cells * cell_m;

    std::vector<TraceImage> images;
    for (const std::vector<Pose>* poses : trajectories) {
        Image counts = Image::Zero(static_cast<int>(cells.y()), static_cast<int>(cells.x()));
        for (const auto& [number, cloud] : scans_) {
            const Pose T_corner_scan =
                Eigen::Translation3d(-low.x(), -low.y(), 0) * (*poses)[number];
            for (const Point& point : transformed(cloud, T_corner_scan)) {
                const Eigen::Array2d cell = Eigen::Array2d(point.x, point.y) / cell_m;
                if ((cell >= 0 && cell < cells).all())
                    counts(static_cast<int>(cell.y()), static_cast<int>(cell.x())) += 1;
            }
        }
        images.push_back({.name = "Merged cloud",
                          .help = "The scans' structure under these poses, from above. Drift "
                                  "doubles walls, and a false loop folds the map.",
                          .pixels = counts.log1p(),
                          .rows = {{"y", "m"}, low.y(), high.y()},
                          .columns = {{"x", "m"}, low.x(), high.x()},
                          .value = {"ln(1 + points)", ""}});
    }
    return images;
}

}  // namespace loopscope
