#pragma once

#include <algorithm>
#include <span>

namespace loopscope {

struct Peak {
    std::size_t index = 0;
    double place = 0;  // the index, refined by a parabola through its two neighbours
    float value = 0;
};

/// The greatest of values that wrap round.
inline Peak circular_peak(std::span<const float> values) {
    const std::size_t count = values.size();
    const std::size_t index = std::ranges::max_element(values) - values.begin();
    const double before = values[(index + count - 1) % count];
    const double after = values[(index + 1) % count];
    const double bend = 2 * values[index] - before - after;
    return {index, static_cast<double>(index) + (bend > 0 ? (after - before) / (2 * bend) : 0),
            values[index]};
}

}  // namespace loopscope
