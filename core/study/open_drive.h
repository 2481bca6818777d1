#pragma once

#include "core/study/project.h"
#include "core/study/study.h"

namespace loopscope {

/// In place of a path, `sample` is the simulated town's first drive and `sample:NAME` another.
constexpr std::string_view kSampleName = "sample";

constexpr std::string_view kWinterSampleName = "sample:winter";
constexpr std::string_view kStereoSampleName = "sample:stereo";
constexpr std::string_view kStereoWinterSampleName = "sample:stereo-winter";

bool has_sample_name(const std::filesystem::path& path);

/// A real folder of that name goes first.
bool names_sample(const std::filesystem::path& path);

/// Reads a drive. A sample drive is simulated into the user's cache the first time.
Drive open_drive(const DriveSource& source, Job& job);

std::shared_ptr<Study> open_study(const Project& project, Job& job);

}  // namespace loopscope
