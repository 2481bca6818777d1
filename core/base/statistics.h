#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace loopscope {

/// The value at `share` (0 … 1) of the sorted values, by nearest rank; 0 if there are none.
template <typename Number>
Number quantile(std::vector<Number> values, double share) {
    if (values.empty()) return 0;
    const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

template <typename Number>
Number median(std::vector<Number> values) {
    return quantile(std::move(values), 0.5);
}

}  // namespace loopscope
