#pragma once

#include "app/cli/output.h"
#include "core/study/study.h"

namespace loopscope::cli {

/// All that `eval --json` reports.
Json result_json(const Study& study, const Result& result);

/// Two lines: the drive with its counts, and the protocol.
std::string result_heading(const Study& study, const Result& result);

}  // namespace loopscope::cli
