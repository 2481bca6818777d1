#pragma once

#include "core/project/project.h"
#include "core/study/study.h"

namespace loopscope {

/// In place of a path, `sample` is the simulated town's first drive and `sample:NAME` another.
constexpr std::string_view kSampleName = "sample";

constexpr std::string_view kWinterSampleName = "sample:winter";
constexpr std::string_view kSecondSessionSampleName = "sample:second-session";
constexpr std::string_view kPlanarSampleName = "sample:planar";
constexpr std::string_view kStereoSampleName = "sample:stereo";
constexpr std::string_view kStereoWinterSampleName = "sample:stereo-winter";

bool has_sample_name(const std::filesystem::path& path);

/// A real folder of that name goes first.
bool names_sample(const std::filesystem::path& path);

/// The folder of a scan, or of another file that is part of a drive; else the path itself.
std::filesystem::path drive_holding(const std::filesystem::path& path);

/// A sample drive is simulated into the user's cache the first time.
std::shared_ptr<const Recording> open_recording(const DriveSource& source, Job& job);

/// Opens a drive, and tests the guesses of its reading against the scans.
Drive open_drive(const DriveSource& source, Job& job, const ParameterValues& settings = {});

/// Opens the project's drives. One with no reference poses gets its odometry checked against its
/// scans, or estimated from them. Reference poses in two frames are brought into one. Only the read
/// stage's values in the project's settings are used.
///
/// With `may_be_provisional`, a given odometry is taken as it is if checking it would take long.
std::shared_ptr<Study> open_study(const Project& project, Job& job,
                                  bool may_be_provisional = false);

/// The same for a project whose drive is one scan file.
std::shared_ptr<Study> open_scan_in_maps(const Project& project, Job& job);

}  // namespace loopscope
