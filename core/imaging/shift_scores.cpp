#include "core/imaging/shift_scores.h"

#include <algorithm>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/imaging/shift_scores.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loopscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

template <bool kProduct>
HWY_INLINE Floats add_term(Floats sum, Floats a, const float* b) {
    const Floats loaded = hn::LoadU(Tag(), b);
    return kProduct ? hn::MulAdd(a, loaded, sum) : hn::Add(sum, hn::Abs(hn::Sub(a, loaded)));
}

/// Each lane sums one shift, so the order of additions does not depend on the vector width. Rows of
/// `b` are `stride` long and hold the row twice over; lanes beyond the last shift are thrown away.
template <bool kProduct>
HWY_INLINE void sum_over_shifts(const float* a, const float* b, std::size_t rows,
                                std::size_t columns, std::size_t stride, float* scores) {
    const Tag tag;
    const std::size_t lanes = hn::Lanes(tag);
    for (std::size_t shift = 0; shift < columns; shift += 4 * lanes) {
        Floats sum0 = hn::Zero(tag), sum1 = sum0, sum2 = sum0, sum3 = sum0;
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t column = 0; column < columns; ++column) {
                const Floats value = hn::Set(tag, a[row * columns + column]);
                const float* shifted = b + row * stride + column + shift;
                sum0 = add_term<kProduct>(sum0, value, shifted);
                sum1 = add_term<kProduct>(sum1, value, shifted + lanes);
                sum2 = add_term<kProduct>(sum2, value, shifted + 2 * lanes);
                sum3 = add_term<kProduct>(sum3, value, shifted + 3 * lanes);
            }
        }
        hn::StoreU(sum0, tag, scores + shift);
        hn::StoreU(sum1, tag, scores + shift + lanes);
        hn::StoreU(sum2, tag, scores + shift + 2 * lanes);
        hn::StoreU(sum3, tag, scores + shift + 3 * lanes);
    }
}

void shift_kernel(bool product, const float* a, const float* b, std::size_t rows,
                  std::size_t columns, std::size_t stride, float* scores) {
    if (product) {
        sum_over_shifts<true>(a, b, rows, columns, stride, scores);
    } else {
        sum_over_shifts<false>(a, b, rows, columns, stride, scores);
    }
}

}  // namespace loopscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loopscope {
namespace {

HWY_EXPORT(shift_kernel);

std::vector<float> over_shifts(bool product, const Image& a, const Image& b) {
    constexpr std::size_t kPadding = 64;  // four vectors of the widest kind
    const auto rows = static_cast<std::size_t>(a.rows());
    const auto columns = static_cast<std::size_t>(a.cols());
    const std::size_t stride = 2 * columns;
    thread_local std::vector<float> doubled;
    doubled.resize(rows * stride + kPadding);
    for (std::size_t copy = 0; copy < 2 * rows; ++copy) {
        std::copy_n(b.data() + copy / 2 * columns, columns, &doubled[copy * columns]);
    }
    std::vector<float> scores(columns + kPadding);
    HWY_DYNAMIC_DISPATCH(shift_kernel)
    (product, a.data(), doubled.data(), rows, columns, stride, scores.data());
    scores.resize(columns);
    return scores;
}

}  // namespace

std::vector<float> l1_over_shifts(const Image& a, const Image& b) {
    return over_shifts(false, a, b);
}

std::vector<float> dot_over_shifts(const Image& a, const Image& b) {
    return over_shifts(true, a, b);
}

}  // namespace loopscope
#endif
