#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/io/drives/ground_truth.h"
#include "core/io/drives/placement.h"

namespace loopscope {

struct StereoHistory;

/// How a trajectory's own file or topic states its poses.
struct GivenFrames {
    Pose T_world_first;  // This is its pose at the first scan.
    Pose T_body_scan;
};

/// A sequence of scans, numbered from 0. It holds where they are, and never a LiDAR's points.
struct Drive {
    std::string name;
    std::string format;  // the layout
    bool simulated = false;
    std::vector<std::filesystem::path> scans;
    std::filesystem::path pose_file;
    GroundTruth ground_truth;
    std::vector<Pose> odometry;           // T_world_scan, z up; one a scan, or none at all
    std::vector<std::int64_t> stamps_ns;  // likewise
    std::vector<std::string> warnings;
    std::shared_ptr<const StereoHistory> stereo;  // what scans are imitated from; null for a LiDAR

    // A LiDAR's drive is assembled from these.
    std::shared_ptr<const Recording> recording;
    ParameterValues reading;
    std::vector<std::size_t> records;  // which of the recording's scans each is
    PoseFrames frames;                 // of the poses, or else of the odometry
    std::vector<Pose> T_stored_scan;   // empty unless the points are stored in a world frame

    /// The turn that stood the scans upright, if it was found and not given. Exports undo it.
    Pose T_scan_given = Pose::Identity();

    std::optional<GivenFrames> given_frames;  // These are the odometry's, or else the reference's.

    // These are set where the odometry was to be estimated from the scans.
    bool has_scan_odometry = false;
    bool is_unordered = false;  // The scans are no sequence, so there is no odometry.

    std::vector<Pose> sweep_motions;  // If this is not empty, each scan is deskewed by its own.

    /// If several map drives are joined into this one, their scans are numbered on in this order.
    std::vector<std::shared_ptr<const Drive>> sessions;

    /// Those sessions, or else the drive itself.
    std::vector<const Drive*> each_session() const;

    /// Which of each_session() has a scan, and its own number there.
    std::pair<std::size_t, std::size_t> session_of(std::size_t scan) const;

    /// Its scans are virtual ones, cut from a merged cloud at poses that are exact.
    bool is_cloud() const { return format == kCloudLayout; }

    bool has_trajectory() const;

    /// Whether path() was read from a file or a topic, and not estimated from the scans.
    bool has_recorded_path() const {
        return !ground_truth.empty() || (!odometry.empty() && !has_scan_odometry);
    }

    /// Whether the reading parameters ask for an odometry from the scans.
    bool wants_scan_odometry() const;

    /// What keyframes are picked by: the poses, or else the odometry, or else 1 m for each scan.
    std::vector<Pose> path() const;

    /// Made of bird's-eye images, so without ground or real heights.
    bool has_images() const;

    /// The vehicle's up in the scans' frame, if an extrinsic is known.
    std::optional<Eigen::Vector3d> up_by_extrinsic() const;
};

// These throw InputError or UsageError.

/// Gives the scans their poses. Those that have none are left out.
Drive assemble_drive(std::shared_ptr<const Recording> recording, const ParameterValues& reading);

/// Takes each guess as it comes; open_drive tests them against the scans.
Drive read_drive(const DriveSource& source);

/// Several map drives as one. It has reference poses, or an odometry, only if each of them has.
Drive join_sessions(std::vector<Drive> sessions);

/// A drive of one scan file.
Drive read_lone_scan(const DriveSource& source);

}  // namespace loopscope
