#pragma once

#include <vector>

#include "core/io/drives/drive.h"

namespace loopscope {

/// What was detected, for people: pairs such as ("layout", "MulRan sequence (mulran)").
std::vector<std::pair<std::string, std::string>> describe_reading(const Drive& drive);

}  // namespace loopscope
