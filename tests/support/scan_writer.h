#pragma once

#include <string>
#include <vector>

#include "core/geometry/cloud.h"

namespace loopscope::test {

/// The names of the scan formats that scan_bytes writes. PLY and PCD come in several encodings, as
/// in "ply-ascii".
extern const std::vector<std::string> kWrittenScanFormats;

/// The file's content for an upright cloud, written from the format's description.
std::string scan_bytes(const Cloud& cloud, const std::string& format);

std::string scan_extension(const std::string& format);

/// LAS 1.2 for point format 1, and 1.4 with three extra bytes for format 6. The points are stored
/// in millimetres about `offset`.
std::string las_bytes(const Cloud& cloud, int point_format, const Eigen::Vector3d& offset);

/// LIO-SAM's transformations.pcd.
std::string lio_sam_poses(const std::vector<Pose>& poses, double first_s, double step_s);

}  // namespace loopscope::test
