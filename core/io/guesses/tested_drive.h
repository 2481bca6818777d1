#pragma once

#include "core/base/job.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// Assembles the drive as assemble_drive does, but tests each guess against a few scans first: the
/// frame of the points, the columns, pairing and frame of the poses, and which way is up. Its
/// warnings tell of each change, and of poses that no reading fits. Throws InputError.
Drive assemble_tested_drive(std::shared_ptr<const Recording> recording,
                            const ParameterValues& reading, const ParameterValues& settings,
                            Job& job);

/// Two drives whose reference poses lean alike may share a frame, so both get the map's levelling.
Drive levelled_like(Drive drive, const Drive& map);

}  // namespace loopscope
