#include "core/check/overlay.h"

#include <fmt/format.h>
#include <algorithm>
#include <span>

#include "core/base/error.h"
#include "core/geometry/kd_tree.h"
#include "core/io/drives/scan.h"
#include "core/io/reading.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kStretches = 12;
constexpr std::size_t kProbes = 400;
constexpr double kClearGain = 0.1;
constexpr double kGainOverSimpler = 0.02;

using Places = std::vector<Eigen::Vector3f>;

struct Neighbours {
    std::size_t first = 0;  // scan numbers
    std::size_t second = 0;
    Places target;
    Places probes;
    std::unique_ptr<KdTree<3>> tree;
};

/// One pair from each stretch of the drive. Every other one is at its stretch's sharpest turn,
/// since a straight road hides many wrong rotations.
std::vector<Neighbours> pick_neighbours(const std::vector<Pose>& path, double apart_m) {
    constexpr std::size_t kTried = 50;
    std::vector<Neighbours> pairs;
    for (std::size_t stretch = 0; stretch < kStretches; ++stretch) {
        std::optional<std::pair<std::size_t, std::size_t>> best;
        double sharpest = -1;
        for (std::size_t i = 0; i < (stretch % 2 == 0 ? 1 : kTried); ++i) {
            const std::size_t first = (stretch * kTried + i) * path.size() / (kStretches * kTried);
            std::size_t second = first;
            while (second < path.size() &&
                   (path[second].translation() - path[first].translation()).norm() < apart_m)
                ++second;
            if (second == path.size()) break;
            const double turn =
                Eigen::AngleAxisd(path[first].linear().transpose() * path[second].linear()).angle();
            if (turn > sharpest)
                std::tie(best, sharpest) = std::pair(std::pair(first, second), turn);
        }
        if (best && (pairs.empty() || pairs.back().first != best->first))
            pairs.push_back({best->first, best->second});
    }
    return pairs;
}

/// The ground would fit under any level pose.
Places structure_of(const Drive& drive, std::size_t scan, const ParameterValues& settings,
                    double voxel_m) {
    PreparedScan whole{.cloud = voxel_filter(read_scan(drive, scan, settings).cloud, voxel_m)};
    whole.structure_size = whole.cloud.size();
    Places places;
    for (const Point& point : above_ground(whole)) places.emplace_back(point.x, point.y, point.z);
    return places;
}

const Trajectory& trajectory_of(const Drive& drive) {
    return drive.poses.empty() && drive.recording->odometry ? *drive.recording->odometry
                                                            : *drive.recording->reference;
}

double share_under(const ParameterValues& reading, const Drive& drive,
                   const std::vector<Neighbours>& pairs, double within_m) {
    const auto poses = place_scans(*drive.recording, trajectory_of(drive), reading).poses;
    double sum = 0;
    for (const Neighbours& pair : pairs) {
        const Eigen::Isometry3f T_first_second =
            (poses[drive.records[pair.first]]->inverse() * *poses[drive.records[pair.second]])
                .cast<float>();
        const auto near = std::ranges::count_if(pair.probes, [&](const Eigen::Vector3f& probe) {
            return pair.tree->nearest(T_first_second * probe).squared_m2 < within_m * within_m;
        });
        sum += static_cast<double>(near) / static_cast<double>(pair.probes.size());
    }
    return sum / static_cast<double>(pairs.size());
}

/// The usual mistakes, the likeliest first.
std::vector<Overlay::Better> other_readings(const Drive& drive) {
    const ParameterValues& reading = drive.reading;
    std::vector<Overlay::Better> others = {
        {ParameterValues().set(kInvertPoses, !reading[kInvertPoses]), "inverting the poses"}};
    for (const std::string& unit : kPoseUnit.choices)
        others.push_back(
            {ParameterValues().set(kPoseUnit, unit), "taking the positions to be in " + unit});
    for (const std::string order : {"xyzw", "wxyz"}) {
        if (trajectory_of(drive).w_first)
            others.push_back(
                {ParameterValues().set(kQuaternion, order), "reading the quaternions as " + order});
    }
    others.push_back(
        {ParameterValues().set(kPoseFrame, "lidar"), "taking the poses to be the LiDAR's"});
    const auto add_turn = [&](const Pose& turn, const std::string& change) {
        give_extrinsic(others.emplace_back(ParameterValues(), change).reading,
                       drive.frames.T_body_sensor.value_or(Pose::Identity()) * turn);
    };
    for (const int yaw_deg : {180,  90,  -90,  45, -45, 135, -135, 30,  -30,  60,  -60, 120,
                              -120, 150, -150, 15, -15, 75,  -75,  105, -105, 165, -165})
        add_turn(to_pose({0, 0, 1.0 * yaw_deg}),
                 fmt::format("turning the sensor by {}° of yaw", yaw_deg));
    for (const std::string& up : std::span(kUpAxis.choices).subspan(1)) {
        for (const double yaw_deg : {0, 180, 90, -90})
            add_turn(turning_upright(axis_named(up)).inverse() * to_pose({0, 0, yaw_deg}),
                     fmt::format("taking the poses' {} axis to be up", up));
    }
    return others;
}

}  // namespace

std::optional<Overlay> measure_overlay(const Drive& drive, const ParameterValues& settings,
                                       double reach_m, Job& job) {
    if (!drive.has_recorded_path() || !trajectory_of(drive).has_headings) return std::nullopt;
    const double within_m = std::clamp(reach_m / 60, 0.15, 0.5);
    std::vector<Neighbours> pairs = pick_neighbours(drive.path(), 6 * within_m);
    job.for_each("Overlaying neighbouring scans", pairs.size(), [&](std::size_t i) {
        Neighbours& pair = pairs[i];
        try {
            pair.target = structure_of(drive, pair.first, settings, within_m / 2);
            const Places all = structure_of(drive, pair.second, settings, within_m / 2);
            for (std::size_t probe = 0; probe < kProbes && !all.empty(); ++probe)
                pair.probes.push_back(all[probe * all.size() / kProbes]);
        } catch (const InputError&) {
            pair.probes.clear();  // reported with the other damaged scans
        }
    });
    std::erase_if(
        pairs, [](const Neighbours& pair) { return pair.target.empty() || pair.probes.empty(); });
    if (pairs.empty()) return std::nullopt;
    for (Neighbours& pair : pairs) pair.tree = std::make_unique<KdTree<3>>(pair.target);

    Overlay overlay{share_under(drive.reading, drive, pairs, within_m), within_m};
    if (!drive.T_stored_scan.empty())
        return overlay;  // the scans themselves would change with the poses
    std::vector<Overlay::Better> others = other_readings(drive);
    job.for_each(others.size(), [&](std::size_t i) {
        ParameterValues reading = drive.reading;
        reading.overlay(others[i].reading);
        others[i].share = share_under(reading, drive, pairs, within_m);
    });
    for (const Overlay::Better& other : others) {
        if (other.share > (overlay.better ? overlay.better->share + kGainOverSimpler
                                          : overlay.share + kClearGain))
            overlay.better = other;
    }
    return overlay;
}

}  // namespace loopscope
