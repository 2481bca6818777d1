#pragma once

#include "app/cli/output.h"
#include "core/study/correction.h"

// What `export` says of the map that it made. Each function returns rows of text, and adds the same
// figures to the JSON.

namespace loopscope::cli {

std::string report_error(const Correction& correction, Json& json);
std::string report_sessions(const Study& study, const SessionLinks& links, Json& json);
std::string report_quality(const Study& study, const Result& result,
                           const std::vector<LoopEdge>& loops, const Correction& correction,
                           Job& job, Json& json);

}  // namespace loopscope::cli
