#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// A file of this name in a drive's folder says that the drive is simulated.
constexpr std::string_view kSimulatedMarker = "simulated.txt";

/// What the user asked to open. Empty members are found from the folder.
struct DriveSource {
    std::filesystem::path path;
    std::filesystem::path poses;
    std::string format;

    bool operator==(const DriveSource&) const = default;
};

struct StereoHistory;

/// A sequence of scans, numbered from 0. It holds their paths, and never a LiDAR's points.
struct Drive {
    std::string name;
    std::string format;
    bool simulated = false;
    std::vector<std::filesystem::path> scans;
    std::filesystem::path pose_file;
    std::vector<Pose> poses;              // T_world_scan, z up; one a scan, or none at all
    std::vector<Pose> odometry;           // likewise
    std::vector<std::int64_t> stamps_ns;  // likewise
    std::vector<std::string> warnings;
    std::shared_ptr<const StereoHistory> stereo;  // what scans are imitated from; null for a LiDAR

    /// What keyframes are picked by: the poses, or else the odometry, or else 1 m for each scan.
    std::vector<Pose> path() const;
};

/// Finds the scans and reads the trajectories. Throws InputError or UsageError.
Drive read_drive(const DriveSource& source);

}  // namespace loopscope
