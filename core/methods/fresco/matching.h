#pragma once

#include "core/methods/fresco/descriptor.h"

namespace loopscope::fresco {

/// Equations 7 to 9 and 11. The yaw is known only up to a half turn.
Comparison compare(const Signature& query, const Signature& match, const ParameterValues& settings,
                   Trace* trace);

/// The same ranking and yaw, without the row cosine that the distance needs.
Comparison compare_by_l1(const Signature& query, const Signature& match);

}  // namespace loopscope::fresco
