#pragma once

#include "core/io/drives/drive.h"
#include "core/mapping/session_links.h"
#include "core/study/result.h"

namespace loopscope {

/// Adds what a reader must know before any figure: what the loops were judged by, whether the
/// confirmed ones contradict a given reference, and whether any would join two storeys.
void warn_of_the_reference(const Drive& drive, const Drive* map, Result& result);

/// Names the sessions that no loop ties to the first. The text is empty if there are none.
std::string warning_of_sessions_apart(const std::vector<const Drive*>& drives,
                                      const SessionLinks& links);

}  // namespace loopscope
