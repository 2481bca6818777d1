#include "core/io/guesses/placed_scans.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/geometry/noisy_track.h"
#include "core/io/guesses/neighbour_pairs.h"
#include "core/io/guesses/scan_sample.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

constexpr std::size_t kPlacedScans = 12;
constexpr double kGroundShare = 0.1;  // This share of a scan is no higher than its ground.
constexpr double kNearShare = 0.05;
constexpr double kUsualHeightM = 1.5;
constexpr double kMinPlacedShare = 0.75;  // This share of the tested pairs must overlay.

/// Returns are densest near the sensor, so their median lies near it.
struct Middle {
    Eigen::Vector3d on_ground = Eigen::Vector3d::Zero();
    double radius_m = 0;  // Half of the points lie this near.
    double clear_m = 0;   // Hardly any lie nearer than this to the frame's origin.
};

Middle middle_of(const Cloud& cloud) {
    const auto quantile_of = [&](const auto& value_of, double share) {
        std::vector<float> values(cloud.size());
        std::ranges::transform(cloud, values.begin(), value_of);
        return quantile(std::move(values), share);
    };
    const float x = quantile_of(&Point::x, 0.5);
    const float y = quantile_of(&Point::y, 0.5);
    return {
        {x, y, quantile_of(&Point::z, kGroundShare)},
        quantile_of([&](const Point& point) { return std::hypot(point.x - x, point.y - y); }, 0.5),
        quantile_of([](const Point& point) { return std::hypot(point.x, point.y); }, kNearShare)};
}

/// The typical radius of the scans, if they wander further than that and leave the origin behind;
/// else 0.
double radius_if_wandering(const std::vector<SampledScan>& scans) {
    Eigen::AlignedBox2d box;
    std::vector<double> radii_m;
    std::vector<double> clearings_m;
    for (const SampledScan& sampled : scans) {
        if (!sampled.failure.empty()) continue;
        const Middle middle = middle_of(sampled.scan.cloud);
        box.extend(middle.on_ground.head<2>());
        radii_m.push_back(middle.radius_m);
        clearings_m.push_back(middle.clear_m);
    }
    const double radius_m = median(radii_m);
    return !box.isEmpty() && box.diagonal().norm() > 2 * radius_m &&
                   quantile(clearings_m, 0.75) > radius_m
               ? radius_m
               : 0;
}

std::vector<Pose> track_through_middles(const Drive& drive, ReadingTrial& trial) {
    std::vector<Middle> middles(drive.scans.size());
    trial.job.for_each("Finding where the scans were taken", middles.size(), [&](std::size_t scan) {
        try {
            middles[scan] = middle_of(read_scan(drive, scan, trial.settings).cloud);
        } catch (const InputError&) {
            middles[scan] = {};  // The run reports it.
        }
    });
    // Such a world mostly starts at the first scan, which then shows the sensor's height.
    const Middle& first = middles.front();
    const double height_m =
        first.on_ground.norm() < 2 * first.radius_m ? -first.on_ground.z() : kUsualHeightM;
    std::vector<Pose> poses;
    for (const Middle& middle : middles)
        poses.push_back(
            middle.radius_m == 0 && !poses.empty()
                ? poses.back()
                : from_euler(middle.on_ground + Eigen::Vector3d(0, 0, height_m), {0, 0, 0}));
    return steadied(poses, jitter_m(poses));
}

/// The middle of a narrow view wanders too, but scans whose middles lie well apart then differ.
bool overlay_as_stored(const ReadingTrial& placed, const std::vector<Pose>& track, double radius_m,
                       bool are_flat) {
    const RecordPoses poses(track.begin(), track.end());
    // Pairs are picked a third of the radius apart, so a halved track puts them twice as far.
    RecordPoses halved;
    for (const Pose& pose : track)
        halved.emplace_back(Eigen::Translation3d(pose.translation() / 2));
    return NeighbourPairs(placed.assemble(), halved, placed.settings, 3 * radius_m, are_flat,
                          placed.job)
               .agreeing_share(poses) >= kMinPlacedShare;
}

}  // namespace

void recover_poses_of_placed_scans(ReadingTrial& trial) {
    const std::string frame = trial.reading[kScanFrame];
    if (!trial.trajectories().empty() || frame == "sensor" || trial.recording.scans.size() < 2)
        return;
    ReadingTrial stored = trial;
    stored.reading = ParameterValues().set(kScanUnit, trial.reading[kScanUnit]);
    const Drive drive = stored.assemble();
    if (drive.has_images()) return;
    const std::vector<SampledScan> scans =
        sample_scans(drive, kPlacedScans, trial.settings, trial.job);
    const double radius_m = radius_if_wandering(scans);
    if (radius_m == 0 && frame != "world") return;

    ReadingTrial placed = trial;
    const Trajectory& odometry =
        placed.recording.odometry.emplace(Trajectory{.file = trial.recording.folder,
                                                     .form = "the middles of the scans",
                                                     .poses = track_through_middles(drive, trial),
                                                     .holds_the_scans = true});
    if (frame != "world" && !overlay_as_stored(placed, odometry.poses, radius_m, are_flat(scans)))
        return;
    trial.recording = std::move(placed.recording);
    trial.recording.warnings.push_back(fmt::format(
        "{}: the scans are already registered in the world's frame, and have no poses. The sensor "
        "is taken to be at the middle of each, facing along x, which may be metres off. For exact "
        "poses, name the trajectory with --odometry. To overrule this, set {}=sensor.",
        trial.recording.name, kScanFrame.name));
}

}  // namespace loopscope
