#include "core/study/result.h"

#include <algorithm>
#include <cmath>

namespace loopscope {

double readable_threshold(const Metrics& metrics, const OperatingPoint& point) {
    for (int decimals = 3; decimals < 12; ++decimals) {
        const double scale = std::pow(10.0, decimals);
        const OperatingPoint rounded = metrics.at(std::ceil(point.threshold * scale) / scale);
        if (rounded.true_loops == point.true_loops && rounded.false_loops == point.false_loops) {
            return rounded.threshold;
        }
    }
    return point.threshold;
}

const Loop* Result::loop_of(int query_scan) const {
    const auto found = std::ranges::lower_bound(loops, query_scan, {}, &Loop::query);
    return found != loops.end() && found->query == query_scan ? &*found : nullptr;
}

double operating_threshold(const Metrics& metrics, const Setup& setup) {
    const std::string rule = setup.values[kAcceptRule];
    if (rule == "max-f1" && metrics.best_f1.true_loops > 0) {
        return readable_threshold(metrics, metrics.best_f1);
    }
    if (rule == "no-false-loops") return readable_threshold(metrics, metrics.full_precision);
    return setup.values[*setup.method->threshold];
}

}  // namespace loopscope
