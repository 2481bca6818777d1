#pragma once

#include <string>

#include "core/io/drives/drive.h"

namespace loopscope {

/// A hash of the core's sources, so that no build reads what another one computed.
extern const char* const kCoreStamp;

/// Changes with the core, with any of the drive's files, and with how they are read.
std::string fingerprint_of(const Drive& drive);

}  // namespace loopscope
