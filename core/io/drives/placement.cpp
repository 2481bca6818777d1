#include "core/io/drives/placement.h"

#include "core/io/drives/pose_pairing.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

constexpr double kCameraTravelShare = 0.8;

/// T_world_body in metres, for the scans that have one.
std::vector<Pose> body_poses(const Trajectory& trajectory, const Pairing& pairing,
                             const ParameterValues& reading) {
    const bool reorders =
        trajectory.w_first && reading[kQuaternion] == (*trajectory.w_first ? "xyzw" : "wxyz");
    const bool inverts = reading[kInvertPoses];
    const double unit_m = metres_in(reading[kPoseUnit]);
    const auto pose_at = [&](std::size_t i) {
        Pose pose = reorders ? with_other_quaternion_order(trajectory.poses[i], *trajectory.w_first)
                             : trajectory.poses[i];
        pose.translation() *= unit_m;
        return inverts ? pose.inverse() : pose;
    };
    std::vector<Pose> poses;
    for (const auto& match : pairing.of_scan) {
        if (match)
            poses.push_back(
                match->before == match->after
                    ? pose_at(match->before)
                    : interpolate(pose_at(match->before), pose_at(match->after), match->share));
    }
    return poses;
}

/// A scan between two fixes is the less certain, the further it is from the nearer one.
std::vector<double> deviations_of_scans(const Trajectory& fixes, const Pairing& pairing) {
    constexpr double kUnstatedM = 0.5;
    constexpr double kShareOfGap = 0.2;
    std::vector<double> deviations_m;
    for (const auto& paired : pairing.of_scan) {
        const auto [before, after, share] = paired.value_or(PoseMatch());
        const double stated_m = fixes.deviations_m.empty() ? 0
                                                           : std::max(fixes.deviations_m[before],
                                                                      fixes.deviations_m[after]);
        const double gap_m =
            (fixes.poses[after].translation() - fixes.poses[before].translation()).norm();
        deviations_m.push_back(std::hypot(stated_m > 0 ? stated_m : kUnstatedM,
                                          kShareOfGap * std::min(share, 1 - share) * gap_m));
    }
    return deviations_m;
}

PoseFrames find_frames(const Recording& recording, const Trajectory& trajectory,
                       const std::vector<Pose>& poses, const ParameterValues& reading) {
    PoseFrames frames{.T_body_sensor = reading[kExtrinsicGiven] ? given_extrinsic(reading)
                                                                : trajectory.T_body_sensor};
    const auto along_z = travel_share_along_z(poses);
    // Scans that are in a camera's axes themselves suit its poses as they are.
    const bool may_be_camera = reading[kPoseFrame] == "auto" && !trajectory.T_body_sensor &&
                               reading[kUpAxis] == "z" && along_z.value_or(1) >= kCameraTravelShare;
    if (!may_be_camera && reading[kPoseFrame] != "camera") return frames;
    if (!frames.T_body_sensor && !recording.calibration_file.empty())
        frames.T_body_sensor = read_kitti_calibration(recording.calibration_file);
    frames.is_camera = along_z || frames.T_body_sensor || !may_be_camera;
    frames.is_calibrated = !frames.is_camera || frames.T_body_sensor;
    if (!frames.is_calibrated) frames.T_body_sensor = bare_camera_axes();
    return frames;
}

/// A camera's world is mostly its first frame, with y down, but may have z up already.
bool has_z_up(const std::vector<Pose>& camera_poses) {
    double upwards = 0;
    for (const Pose& pose : camera_poses) upwards -= pose(2, 1);
    return upwards > 0.7 * static_cast<double>(camera_poses.size());
}

}  // namespace

Placement place_scans(const Recording& recording, const Trajectory& trajectory,
                      const ParameterValues& reading) {
    Pairing pairing = pair_poses(recording, trajectory, reading);
    const std::vector<Pose> poses = body_poses(trajectory, pairing, reading);
    Placement placement{.frames = find_frames(recording, trajectory, poses, reading),
                        .warnings = std::move(pairing.warnings)};
    PoseFrames& frames = placement.frames;
    frames.pairing = pairing.rule;
    placement.warnings.insert(placement.warnings.end(), trajectory.warnings.begin(),
                              trajectory.warnings.end());
    if (!frames.is_calibrated && reading[kPoseFrame] == "auto") {
        placement.warnings.push_back(
            trajectory.file.string() +
            ": the poses move along their own z axis, as a camera's do, and no calib.txt gives Tr. "
            "The axes are swapped to the LiDAR's; add calib.txt for the exact mounting.");
    }
    const Pose T_body_sensor = frames.T_body_sensor.value_or(Pose::Identity());
    Pose T_world_stored = trajectory.T_level_world.value_or(Pose::Identity()) *
                          turn_by(reading[kWorldRoll], reading[kWorldPitch]);
    if (frames.is_camera && !has_z_up(poses))
        T_world_stored = T_world_stored * T_body_sensor.inverse();
    placement.T_stored_world = T_world_stored.inverse();

    if (!trajectory.projection.empty())
        placement.deviations_m = deviations_of_scans(trajectory, pairing);
    placement.T_body_scan = T_body_sensor * upright_turn(reading).inverse();
    auto pose = poses.begin();
    for (const auto& match : pairing.of_scan)
        placement.poses.push_back(
            match ? std::optional(T_world_stored * *pose++ * placement.T_body_scan) : std::nullopt);
    return placement;
}

}  // namespace loopscope
