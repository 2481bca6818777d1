#pragma once

#include <string>

#include "core/study/study.h"

namespace loopscope {

/// One HTML page that needs no other file: the data, protocol, parameters, curves, trajectory and
/// worst failures of a finished run.
std::string make_report(Study& study, const Result& result, Threshold threshold, Job& job);

}  // namespace loopscope
