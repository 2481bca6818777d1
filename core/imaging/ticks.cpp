#include "core/imaging/ticks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace loopscope {

double round_step(double least) {
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (factor * power >= least) return factor * power;
    }
    return 10 * power;
}

std::vector<double> ticks_between(double a, double b, double most, bool degrees) {
    const double low = std::min(a, b);
    const double high = std::max(a, b);
    const double least = (high - low) / std::max(most, 2.0);
    if (!(least > 0) || !std::isfinite(least)) return {};
    double step = round_step(least);
    if (degrees && least > 10)
        step = least <= 30 ? 30 : 45 * std::exp2(std::ceil(std::log2(least / 45)));
    std::vector<double> ticks;
    for (auto i = std::llround(std::ceil(low / step - 1e-9));
         static_cast<double>(i) <= high / step + 1e-9; ++i) {
        ticks.push_back(static_cast<double>(i) * step);
    }
    return ticks;
}

double to_significant(double value, int digits) {
    return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

}  // namespace loopscope
