#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/io/drive_source.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/point_records.h"

namespace loopscope {

/// A file of this name in a drive's folder says that the drive is simulated.
constexpr std::string_view kSimulatedMarker = "simulated.txt";

/// The layout of the virtual scans that are cut from a merged cloud.
constexpr std::string_view kCloudLayout = "merged cloud";

/// One of several streams, and the others that could have been taken.
struct TopicChoice {
    std::string taken;
    std::vector<std::string> offered;
};

/// What a folder or a bag holds, before scans and poses are put together. A layout fills in what it
/// knows, and read_recording the rest.
struct Recording {
    std::string name;
    std::string layout;
    std::filesystem::path folder;  // the drive's own, above any scan folder

    std::vector<std::filesystem::path> scans;  // the file that holds each
    std::string scan_format;
    std::vector<std::int64_t> stamps_ns;    // one a scan, or none at all
    std::vector<std::int64_t> arrivals_ns;  // of a bag: when each was recorded

    /// Where a scan is not simply its file. May be called from several threads.
    std::function<Cloud(std::size_t scan, const ScanFile& file)> read_points;

    /// Of virtual scans: the sensor that they imitate, in words, and what else they depend on.
    std::string derivation;
    std::string derivation_key;

    // A path is empty where there is no such file.
    std::filesystem::path pose_file;
    std::filesystem::path odometry_file;
    std::filesystem::path times_file;
    std::filesystem::path calibration_file;
    bool has_companions_above = false;  // Those files lie above the opened folder.

    /// Gives a trajectory in the data set's own form that data set's frames.
    std::function<void(Trajectory&)> adapt;

    std::optional<Trajectory> reference;
    std::optional<Trajectory> odometry;
    bool poses_may_lag = false;  // the writer saves poses less often than scans

    /// The system's own pose graph and each scan's vertex in it, where those are not the scans'
    /// numbers.
    std::filesystem::path graph_file;
    std::vector<int> vertices;

    TopicChoice topic;
    TopicChoice pose_topic;
    TopicChoice odometry_topic;
    std::vector<std::string> warnings;

    bool is_bag() const { return !arrivals_ns.empty(); }

    /// The scans are messages of a bag or a log, and have no files of their own.
    bool has_messages() const { return is_bag() || layout == "carmen"; }
};

/// Finds the layout, the scans and their format, and reads the trajectories. Throws InputError or
/// UsageError.
Recording read_recording(const DriveSource& source, Job& job);

/// One scan file on its own.
Recording lone_scan(const DriveSource& source);

/// All that --format takes.
std::vector<std::string> format_names();

}  // namespace loopscope
