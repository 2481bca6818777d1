#include "core/geometry/polar_points.h"

#include <algorithm>
#include <array>
#include <numbers>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/geometry/polar_points.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loopscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

/// atan2(y, x) in turns, by the polynomial of Abramowitz and Stegun 4.4.47 on the first octant.
HWY_INLINE Floats turn_of(Floats x, Floats y) {
    const Tag tag;
    const Floats larger = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), hn::Set(tag, 1e-30F));
    const Floats ratio = hn::Div(hn::Min(hn::Abs(x), hn::Abs(y)), larger);
    const Floats square = hn::Mul(ratio, ratio);
    Floats series = hn::Set(tag, 0.0208351F);
    for (const float term : {-0.0851330F, 0.1801410F, -0.3302995F, 0.9998660F}) {
        series = hn::MulAdd(series, square, hn::Set(tag, term));
    }
    Floats turn = hn::Mul(hn::Mul(series, ratio), hn::Set(tag, 0.5F / std::numbers::pi_v<float>));
    turn = hn::IfThenElse(hn::Gt(hn::Abs(y), hn::Abs(x)), hn::Sub(hn::Set(tag, 0.25F), turn), turn);
    turn = hn::IfThenElse(hn::Lt(x, hn::Zero(tag)), hn::Sub(hn::Set(tag, 0.5F), turn), turn);
    turn = hn::IfThenElse(hn::Lt(y, hn::Zero(tag)), hn::Sub(hn::Set(tag, 1.0F), turn), turn);
    return hn::Min(turn, hn::Set(tag, 0.999999F));
}

HWY_INLINE Floats along(const PlaneAxes& plane, int axis, Floats x, Floats y, Floats z) {
    const Tag tag;
    return hn::MulAdd(
        hn::Set(tag, plane(axis, 0)), x,
        hn::MulAdd(hn::Set(tag, plane(axis, 1)), y, hn::Mul(hn::Set(tag, plane(axis, 2)), z)));
}

/// `count` is a multiple of 16.
void polar_kernel(const Point* points, std::size_t count, const PlaneAxes& plane, float* range_m,
                  float* turn) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
        Floats a, b, c, intensity;
        hn::LoadInterleaved4(tag, &points[i].x, a, b, c, intensity);
        const Floats x = along(plane, 0, a, b, c);
        const Floats y = along(plane, 1, a, b, c);
        hn::StoreU(hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y))), tag, range_m + i);
        hn::StoreU(turn_of(x, y), tag, turn + i);
    }
}

}  // namespace loopscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loopscope {

HWY_EXPORT(polar_kernel);

PolarPoints to_polar(std::span<const Point> points, const PlaneAxes& plane) {
    constexpr std::size_t kBlock = 16;
    const std::size_t whole = points.size() / kBlock * kBlock;
    PolarPoints polar{std::vector<float>(whole + kBlock), std::vector<float>(whole + kBlock)};
    std::array<Point, kBlock> rest{};
    std::ranges::copy(points.subspan(whole), rest.begin());

    const auto kernel = HWY_DYNAMIC_DISPATCH(polar_kernel);
    kernel(points.data(), whole, plane, polar.range_m.data(), polar.turn.data());
    kernel(rest.data(), kBlock, plane, &polar.range_m[whole], &polar.turn[whole]);
    polar.range_m.resize(points.size());
    polar.turn.resize(points.size());
    return polar;
}

}  // namespace loopscope
#endif
