#include "core/check/overlay.h"

#include <fmt/format.h>
#include <algorithm>
#include <span>

#include "core/io/guesses/neighbour_pairs.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

constexpr double kClearGain = 0.1;
constexpr double kGainOverSimpler = 0.02;

const Trajectory& trajectory_of(const Drive& drive) {
    return drive.ground_truth.empty() && drive.recording->odometry ? *drive.recording->odometry
                                                                   : *drive.recording->reference;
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
                                       const ScanProfile& profile, Job& job) {
    if (!drive.has_recorded_path() || !trajectory_of(drive).has_headings) return std::nullopt;
    const auto poses_under = [&](const ParameterValues& reading) {
        return place_scans(*drive.recording, trajectory_of(drive), reading).poses;
    };
    const RecordPoses poses = poses_under(drive.reading);
    const NeighbourPairs pairs(drive, poses, settings, profile.reach_m, profile.is_flat, job);
    if (pairs.empty()) return std::nullopt;

    Overlay overlay{pairs.fit_under(poses).share, pairs.within_m()};
    if (!drive.T_stored_scan.empty())
        return overlay;  // the scans themselves would change with the poses
    if (overlay.share + kClearGain > 1) return overlay;
    std::vector<Overlay::Better> others = other_readings(drive);
    job.for_each(others.size(), [&](std::size_t i) {
        ParameterValues reading = drive.reading;
        reading.overlay(others[i].reading);
        const RecordPoses other = poses_under(reading);
        others[i].share = pairs.fit_under(other, overlay.share + kClearGain).share;
        // Shrinking the poses also hides their noise at a stop, so the rest of the drive must
        // agree.
        if (reading[kPoseUnit] == drive.reading[kPoseUnit] ||
            others[i].share < overlay.share + kClearGain)
            return;
        const NeighbourPairs own(drive, other, settings, profile.reach_m, profile.is_flat, job);
        if (own.empty() || own.fit_under(other).share <= own.fit_under(poses).share)
            others[i].share = 0;
    });
    for (const Overlay::Better& other : others) {
        if (other.share > (overlay.better ? overlay.better->share + kGainOverSimpler
                                          : overlay.share + kClearGain))
            overlay.better = other;
    }
    return overlay;
}

}  // namespace loopscope
