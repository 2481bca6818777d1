#pragma once

#include "core/study/study.h"

namespace loopscope {

/// The report's section on whether the map agrees with itself, or on why there is no map.
std::string map_section(const Study& study, const Result& result, Threshold threshold, Job& job);

}  // namespace loopscope
