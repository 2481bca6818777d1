#pragma once

#include "core/base/job.h"
#include "core/io/drives/drive.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// What went wrong while reading many scans.
struct ReadErrors {
    std::size_t dropped_points = 0;
    std::size_t scans_with_dropped_points = 0;
    std::vector<std::string> failures;

    /// Notes one scan; `failure` is empty if it was read.
    void add(std::size_t dropped, const std::string& failure);

    /// `noun` is what the scans are to the reader: "scan" or "keyframe".
    std::vector<std::string> warnings(const std::string& drive_name, std::string_view noun) const;
};

struct DataCheck {
    std::size_t fewest_points = 0;
    std::size_t median_points = 0;
    std::size_t most_points = 0;
    ReadErrors trouble;
};

/// Reads every scan of the drive once.
DataCheck check_drive(const Drive& drive, const ParameterValues& settings, Job& job);

/// Measures a few scans spread evenly over each drive. Throws InputError if a drive has none that
/// can be read.
ScanProfile profile_drives(const std::vector<const Drive*>& drives, const ParameterValues& settings,
                           Job& job);

}  // namespace loopscope
