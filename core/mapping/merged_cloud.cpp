#include "core/mapping/merged_cloud.h"

#include "core/base/error.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/store/scan_source.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

constexpr std::size_t kMostScans = 500;
constexpr double kPixels = 1e6;
constexpr double kMarginM = 1;

MergedCloud::MergedCloud(const std::vector<const Drive*>& drives, const ParameterValues& settings,
                         double reach_m, Job& job)
    : first_query_(drives.size() > 1 ? drives.front()->scans.size() : 0),
      reach_m_(std::max(0.6 * reach_m, 2.0)) {
    for (const Drive* drive : drives)
        add_drive(*drive, drive == drives.front() ? 0 : first_query_, settings, job);
}

void MergedCloud::add_drive(const Drive& drive, std::size_t first_number,
                            const ParameterValues& settings, Job& job) {
    ScanSource source(drive);
    const std::size_t count = std::min(drive.scans.size(), kMostScans);
    const std::size_t start = scans_.size();
    scans_.resize(start + count);
    job.for_each("Merging the scans", count, [&](std::size_t i) {
        const std::size_t number = i * drive.scans.size() / count;
        scans_[start + i].first = first_number + number;
        Cloud& cloud = scans_[start + i].second;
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
        for (const auto& [number, cloud] : scans_) {
            const Pose& pose = (*poses)[number];
            box.extend(pose.translation().head<2>());
            for (const Point& point : cloud)
                box.extend((pose * Eigen::Vector3d(point.x, point.y, point.z)).head<2>());
        }
    }
    const Eigen::Array2d low = box.min().array() - kMarginM;
    const Eigen::Array2d sides_m = box.sizes().array() + 2 * kMarginM;
    const double cell_m = std::sqrt(sides_m.prod() / kPixels);
    const Eigen::Array2d cells = (sides_m / cell_m).ceil();
    const Eigen::Array2d high = low + cells * cell_m;

    std::vector<TraceImage> images;
    for (const std::vector<Pose>* poses : trajectories) {
        Image counts = Image::Zero(static_cast<int>(cells.y()), static_cast<int>(cells.x()));
        Image query_counts = counts;
        for (const auto& [number, cloud] : scans_) {
            const Pose T_corner_scan =
                Eigen::Translation3d(-low.x(), -low.y(), 0) * (*poses)[number];
            for (const Point& point : transformed(cloud, T_corner_scan)) {
                const Eigen::Array2d cell = Eigen::Array2d(point.x, point.y) / cell_m;
                if (!(cell >= 0 && cell < cells).all()) continue;
                const Eigen::Array2i at = cell.cast<int>();
                counts(at.y(), at.x()) += 1;
                if (number >= first_query_) query_counts(at.y(), at.x()) += 1;
            }
        }
        images.push_back({.name = "Merged cloud",
                          .help = "The scans' structure under these poses, from above. Drift "
                                  "doubles walls, and a false loop folds the map.",
                          .pixels = counts.log1p(),
                          .rows = {{"y", "m"}, low.y(), high.y()},
                          .columns = {{"x", "m"}, low.x(), high.x()},
                          .value = {"ln(1 + points)", ""}});
        if (first_query_ == 0) continue;
        // Each drive is weighed by its logarithm, so that a wall looks shared though one drive saw
        // it for longer.
        const Image of_query = query_counts.log1p();
        images.back().query_share =
            of_query / (of_query + (counts - query_counts).log1p()).max(1e-6F);
        images.back().help +=
            " The map drive is blue and the other amber. Where they coincide, they are white.";
    }
    return images;
}

}  // namespace loopscope
