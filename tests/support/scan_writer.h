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

}  // namespace loopscope::test
