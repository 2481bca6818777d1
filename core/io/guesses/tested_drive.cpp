#include "core/io/guesses/tested_drive.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/io/guesses/placed_scans.h"
#include "core/io/guesses/pose_readings.h"
#include "core/io/guesses/scan_frame.h"
#include "core/io/guesses/up_direction.h"
#include "core/io/layouts/layout.h"
#include "core/io/reading.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {
namespace {

constexpr std::size_t kTestedScans = 12;
constexpr double kLeaningWorldDeg = 5;

/// The scans as the trial now reads them, and what they say of each of its trajectories.
struct Evidence {
    Drive drive;
    std::vector<SampledScan> scans;
    std::vector<PoseSupport> supports;
    bool is_in_metres =
        true;  // If not, nothing can be tested until the data check's fix is applied.
};

double reach_of(const std::vector<SampledScan>& scans) {
    std::vector<double> reaches_m;
    for (std::size_t i = 0; i < scans.size(); i += 4) {
        const Scan& scan = scans[i].scan;
        if (!scan.cloud.empty())
            reaches_m.push_back(measure_scan(scan.cloud, !scan.from_image).reach_m);
    }
    return median(reaches_m);
}

Evidence test_poses(ReadingTrial& trial) {
    Evidence evidence{trial.bare_drive()};
    evidence.scans = sample_scans(evidence.drive, kTestedScans, trial.settings, trial.job);
    evidence.is_in_metres = median_range_m(evidence.scans) < kFarthestMedianM;
    const double reach_m = reach_of(evidence.scans);
    const bool is_flat = are_flat(evidence.scans);
    for (Trajectory* trajectory : trial.trajectories())
        evidence.supports.push_back(
            evidence.is_in_metres
                ? test_pose_readings(trial, *trajectory, evidence.drive, reach_m, is_flat)
                : PoseSupport());
    return evidence;
}

/// Returns no poses unless the scans support the trajectory, or are moved by it.
RecordPoses supported_poses(ReadingTrial& trial, const Evidence& evidence, std::size_t index) {
    const Trajectory& trajectory = *trial.trajectories()[index];
    if (evidence.supports[index].verdict != PoseSupport::Verdict::supported &&
        !trial.moves_scans(trajectory))
        return {};
    try {
        return place_scans(trial.recording, trajectory, trial.reading).poses;
    } catch (const InputError&) {
        return {};  // Assembling the drive reports it.
    }
}

/// A 2-D LiDAR sees no ground, so only its poses can show that it hangs upside down. Returns
/// whether the scans were turned.
bool turn_flat_scans_over(ReadingTrial& trial) {
    if (trial.reading.contains(kMountRoll) || trial.reading.contains(kUpAxis)) return false;
    const std::vector<Pose> path = trial.assemble().path();
    if (2 * std::ranges::count_if(path, [](const Pose& pose) { return pose(2, 2) < -0.9; }) <=
        std::ssize(path))
        return false;
    trial.reading.set(kMountRoll, 180.0);
    trial.recording.warnings.push_back(
        fmt::format("{}: the scanner hangs upside down, so the scans are turned over, with {}=180.",
                    trial.recording.name, kMountRoll.name));
    return true;
}

/// Returns whether the scans were turned.
bool stand_upright(ReadingTrial& trial, const Evidence& evidence) {
    using Source = UpFinding::Source;
    if (trial.reading.contains(kMountRoll) || trial.reading.contains(kMountPitch) ||
        !evidence.is_in_metres)
        return false;
    std::vector<Pose> path;
    // The odometry is asked first, since it is what a robot has too.
    for (std::size_t i = evidence.supports.size(); i-- > 0 && path.empty();) {
        for (const std::optional<Pose>& pose : supported_poses(trial, evidence, i)) {
            if (pose) path.push_back(*pose);
        }
    }
    const UpFinding found = find_up(evidence.scans, path);
    if (found.source == Source::as_given) return false;
    const Eigen::Vector2d angles_deg = levelling_angles_deg(found.up);
    const std::string options = fmt::format("{}={} and {}={}", kMountRoll.name, angles_deg[0],
                                            kMountPitch.name, angles_deg[1]);
    if (found.source == Source::unclear) {
        trial.recording.warnings.push_back(fmt::format(
            "{}: it is not clear which way is up. No ground is found, and the scans are flattest "
            "along an axis {:.0f}° from z. If the sensor is tilted so, set {}.",
            trial.recording.name, degrees_from_z(found.up), options));
        return false;
    }
    trial.reading.set(kMountRoll, angles_deg[0]).set(kMountPitch, angles_deg[1]);
    trial.recording.warnings.push_back(fmt::format(
        "{}: {} shows that the sensor is tilted by {:.0f}°, so the scans are turned upright, with "
        "{}.{}",
        trial.recording.name,
        found.source == Source::ground ? "the ground" : "the axis about which the drive turns",
        degrees_from_z(found.up), options,
        found.may_be_ceiling || found.source == Source::turns
            ? " Check that they are not upside down."
            : ""));
    return true;
}

/// A LiDAR odometry's world is its first pose, and so leans as the sensor does.
void level_worlds(ReadingTrial& trial, const Evidence& evidence, double least_tilt_deg) {
    if (trial.reading.contains(kWorldRoll) || trial.reading.contains(kWorldPitch)) return;
    for (std::size_t i = 0; i < evidence.supports.size(); ++i) {
        const RecordPoses poses = supported_poses(trial, evidence, i);
        const auto up =
            poses.empty() ? std::nullopt : find_up_of_world(evidence.scans, evidence.drive, poses);
        if (!up || degrees_from_z(*up) < least_tilt_deg) continue;
        Trajectory& trajectory = *trial.trajectories()[i];
        const Eigen::Vector2d angles_deg = levelling_angles_deg(*up);
        trajectory.T_level_world = turn_by(angles_deg[0], angles_deg[1]);
        trial.recording.warnings.push_back(
            fmt::format("{}: the ground leans by {:.0f}° in the world of these poses, so that "
                        "world is levelled.",
                        trajectory.file.string(), degrees_from_z(*up)));
    }
}

/// A trajectory from the folder above must pair with nearly every scan and pose, and fit the scans.
bool belongs_to_drive(const ReadingTrial& trial, const Trajectory& trajectory,
                      const PoseSupport& support) {
    // Another drive's poses fit on straight roads too, so nearly every pair must agree.
    if (support.agreeing_share < 0.9 && !trial.moves_scans(trajectory)) return false;
    const Placement placement = place_scans(trial.recording, trajectory, trial.reading);
    const auto placed = static_cast<std::size_t>(
        std::ranges::count(placement.poses, true, &std::optional<Pose>::has_value));
    const std::size_t expected = placement.frames.pairing == "by time"
                                     ? placement.poses.size()
                                     : std::max(placement.poses.size(), trajectory.poses.size());
    return 10 * placed >= 9 * expected;
}

void judge_trajectory(ReadingTrial& trial, std::optional<Trajectory>& trajectory,
                      const PoseSupport& support, std::string_view option) {
    if (!trajectory) return;
    const std::string file = trajectory->file.string();
    std::vector<std::string>& warnings = trial.recording.warnings;
    if (trajectory->is_from_above) {
        const bool belongs = belongs_to_drive(trial, *trajectory, support);
        warnings.push_back(
            belongs
                ? file + ": it lies above the opened folder, and is used because it fits the scans."
                : fmt::format("{}: it lies above the opened folder, and the scans do not show "
                              "that it is theirs, so it is not used. If it is, name it with {}.",
                              file, option));
        if (!belongs) trajectory.reset();
    } else if (support.verdict == PoseSupport::Verdict::contradicted && never_turns(*trajectory)) {
        keep_only_positions(*trajectory);
    } else if (support.verdict == PoseSupport::Verdict::contradicted) {
        warnings.push_back(fmt::format(
            "{}: its poses, read as {}, do not fit the scans. Under them, {:.0f} % of the tested "
            "neighbouring "
            "scans overlay no better than by chance, and no other order of the columns or the "
            "quaternion fits. Figures that rest on them may be wrong. Check that they are this "
            "drive's, and their units, extrinsic and clock.",
            file, trajectory->form, 100 * (1 - support.agreeing_share)));
    }
}

}  // namespace

Drive assemble_tested_drive(std::shared_ptr<const Recording> recording,
                            const ParameterValues& reading, const ParameterValues& settings,
                            Job& job) {
    const Layout* layout = find_layout(recording->layout);
    if (layout == nullptr || layout->is_stereo || !reading[kTestGuesses])
        return assemble_drive(std::move(recording), reading);
    ReadingTrial trial{*recording, reading, settings, job};
    recover_poses_of_placed_scans(trial);
    test_scan_frame(trial);
    Evidence evidence = test_poses(trial);
    const bool is_flat = are_flat(evidence.scans);
    const bool has_heights = !evidence.drive.has_images() && !is_flat;
    const bool is_turned =
        is_flat ? turn_flat_scans_over(trial) : has_heights && stand_upright(trial, evidence);
    if (is_turned) evidence = test_poses(trial);
    if (has_heights) level_worlds(trial, evidence, is_turned ? kLeaningWorldDeg : kSteepMountDeg);
    if (!evidence.supports.empty()) {
        judge_trajectory(trial, trial.recording.odometry, evidence.supports.back(), "--odometry");
        judge_trajectory(trial, trial.recording.reference, evidence.supports.front(), "--poses");
    }
    for (Trajectory* trajectory : trial.trajectories()) trajectory->alternatives.clear();
    Drive drive = trial.assemble();
    if (is_turned)
        drive.T_scan_given = turn_by(trial.reading[kMountRoll], trial.reading[kMountPitch]);
    return drive;
}

Drive levelled_like(Drive drive, const Drive& map) {
    const auto levelling_of = [](const Drive& one) {
        return one.recording && one.recording->reference ? one.recording->reference->T_level_world
                                                         : std::nullopt;
    };
    const std::optional<Pose> own = levelling_of(drive);
    const std::optional<Pose> of_map = levelling_of(map);
    if (!own || !of_map ||
        degrees_from_z((*of_map * own->inverse()).linear().col(2)) > kLeaningWorldDeg)
        return drive;
    const auto recording = std::make_shared<Recording>(*drive.recording);
    if (recording->reference) recording->reference->T_level_world = of_map;
    Drive levelled = assemble_drive(recording, drive.reading);
    levelled.T_scan_given = drive.T_scan_given;
    return levelled;
}

}  // namespace loopscope
