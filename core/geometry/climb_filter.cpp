#include "core/geometry/climb_filter.h"

#include <algorithm>
#include <utility>

namespace loopscope {
namespace {

// Odometries drift in height by up to a few per cent. A wheelchair ramp rises by 8 %.
constexpr double kMinClimbSlope = 0.06;
// This limit ends a climb within 5 m of level travel, which still bridges a landing.
constexpr double kMaxClimbExcessM = 0.3;

}  // namespace

std::vector<double> ClimbFilter::add(double rise_m, double run_m) {
    if (excess_m_ + direction_ * rise_m - kMinClimbSlope * run_m <= 0) {
        *this = {};
        direction_ = rise_m < 0 ? -1 : 1;
    }
    excess_m_ =
        std::clamp(excess_m_ + direction_ * rise_m - kMinClimbSlope * run_m, 0.0, kMaxClimbExcessM);
    if (excess_m_ == 0) return {};
    pending_m_.push_back(rise_m);
    height_m_ += direction_ * rise_m;
    is_climbing_ |= height_m_ >= kMinHeightM;
    return is_climbing_ ? std::exchange(pending_m_, {}) : std::vector<double>();
}

}  // namespace loopscope
