#pragma once

#include "core/io/drive_source.h"
#include "tests/support/layout_writer.h"

namespace loopscope::test {

/// All scans under their poses, one point in each voxel.
Cloud merged(const PlainDrive& drive, double voxel_m = 0.2);

/// One of the block's or the storey's drives, with its exact poses in the scene's frame.
PlainDrive simulated_drive(const char* scene, const std::string& drive);

/// Writes these scans with an odometry from their own origin, and with no reference poses.
DriveSource write_session(const PlainDrive& drive, int first, int end,
                          const std::filesystem::path& folder);

}  // namespace loopscope::test
