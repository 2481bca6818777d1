#pragma once

#include "core/methods/method.h"

namespace loopscope {

/// Every method; the first is the default.
const std::vector<MethodInfo>& all_methods();

/// Throws UsageError if there is no such method.
const MethodInfo& find_method(std::string_view name);

/// The method's summary, and its paper on a line of its own.
std::string about(const MethodInfo& method);

}  // namespace loopscope
