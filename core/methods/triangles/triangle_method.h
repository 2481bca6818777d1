#pragma once

#include "core/methods/method.h"

namespace loopscope::triangles {

/// STD and BTC differ only in their keypoints, and in how two keypoints are compared.
enum class Variant { std, btc };

std::unique_ptr<Method> make_triangle_method(Variant variant, const ParameterValues& settings);

}  // namespace loopscope::triangles
