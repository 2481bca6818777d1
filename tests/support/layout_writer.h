#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/geometry/cloud.h"
#include "core/io/drive_source.h"

namespace loopscope::test {

/// A drive in memory.
struct PlainDrive {
    std::vector<Cloud>
        scans;  // on NCLT's 5 mm grid and with whole intensities, which every format holds
    std::vector<Pose> poses;
};

/// The block scene's lap.
const PlainDrive& plain_lap();

/// The ways in which write_layout writes a drive. Each starts with the name of the layout that it
/// is in.
extern const std::vector<std::string> kWrittenLayouts;

/// Writes the drive into a new folder, with the frames and quirks of that layout, and says what to
/// open.
DriveSource write_layout(const PlainDrive& drive, const std::string& layout,
                         const std::filesystem::path& folder);

/// A line of a TUM file.
std::string tum_row(std::int64_t stamp_ns, const Pose& pose);

/// The time of a scan in every layout that has times.
std::int64_t stamp_of_scan(std::size_t scan);

}  // namespace loopscope::test
