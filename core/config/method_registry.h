#pragma once

#include "core/methods/method.h"

namespace loopscope {

/// Every built-in method; the first is the default.
const std::vector<MethodInfo>& all_methods();

/// Those, and then the user's own that have been loaded.
std::vector<const MethodInfo*> known_methods();

/// This serves a method that it was not measured for.
constexpr double kUsualRelativeThreshold = 0.59;

/// Declares the threshold on the relative score. Each default is the strictest whose utility is
/// within 0.03 of the best. The utility is the mean, over the real drives that the method works on,
/// of the recall less ten misses for each false positive, counting at least 100 revisits a drive.
/// LiDAR ORB's is from the simulated sample, since those drives have no intensity. Users' own
/// methods get the median of the others.
MethodInfo with_relative_threshold(MethodInfo method, double default_value);

/// Takes a name, or a Python file, which it loads. Throws UsageError if there is no such method.
const MethodInfo& find_method(std::string_view name);

/// The method's summary, and its paper or its file on a line of its own.
std::string about(const MethodInfo& method);

}  // namespace loopscope
