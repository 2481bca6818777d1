#pragma once

#include "core/pipeline/store/stages.h"

namespace loopscope {

/// The loop edges of the g2o file that the configuration names, in place of a search: one row for
/// each, with the later scan as its query. Throws InputError if they are not this drive's.
Shortlists run_audit(const StageContext& context, const Drive& drive);

}  // namespace loopscope
