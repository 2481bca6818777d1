#pragma once

#include "core/io/drives/drive.h"
#include "core/study/result.h"

namespace loopscope {

/// Adds what a reader must know before any figure: what the loops were judged by, whether the
/// confirmed ones contradict a given reference, and whether any would join two storeys.
void warn_of_the_reference(const Drive& drive, const Drive* map, Result& result);

}  // namespace loopscope
