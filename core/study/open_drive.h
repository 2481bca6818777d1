#pragma once

#include "core/study/project.h"
#include "core/study/study.h"

namespace loopscope {

/// In place of a path, `sample` is the simulated town's first drive and `sample:NAME` another.
constexpr std::string_view kSampleName = "sample";

constexpr std::string_view kWinterSampleName = "sample:winter";
constexpr std::string_view kSecondSessionSampleName = "sample:second-session";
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

/// Opens the project's drives. A drive with no trajectory gets an odometry from its scans, and
/// reference poses in two frames are brought into one.
std::shared_ptr<Study> open_study(const Project& project, Job& job);

}  // namespace loopscope
