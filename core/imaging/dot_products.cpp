#include "core/imaging/dot_products.h"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/imaging/dot_products.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loopscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

/// Six rows against one panel of 32 vectors, into a 6 × 32 tile. The twelve sums stay in registers.
void tile_kernel(const float* const* rows, const float* panel, std::size_t length, float* tile) {
    const Tag tag;
    const std::size_t lanes = hn::Lanes(tag);
    for (std::size_t first = 0; first < 32; first += 2 * lanes) {
        Floats a0 = hn::Zero(tag), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0;
        Floats d0 = a0, d1 = a0, e0 = a0, e1 = a0, f0 = a0, f1 = a0;
        for (std::size_t i = 0; i < length; ++i) {
            const Floats left = hn::LoadU(tag, panel + 32 * i + first);
            const Floats right = hn::LoadU(tag, panel + 32 * i + first + lanes);
            const auto add = [&](std::size_t row, Floats& low, Floats& high) HWY_ATTR {
                const Floats value = hn::Set(tag, rows[row][i]);
                low = hn::MulAdd(value, left, low);
                high = hn::MulAdd(value, right, high);
            };
            add(0, a0, a1);
            add(1, b0, b1);
            add(2, c0, c1);
            add(3, d0, d1);
            add(4, e0, e1);
            add(5, f0, f1);
        }
        const auto store = [&](std::size_t row, Floats low, Floats high) HWY_ATTR {
            hn::StoreU(low, tag, tile + 32 * row + first);
            hn::StoreU(high, tag, tile + 32 * row + first + lanes);
        };
        store(0, a0, a1);
        store(1, b0, b1);
        store(2, c0, c1);
        store(3, d0, d1);
        store(4, e0, e1);
        store(5, f0, f1);
    }
}

std::size_t argmax_kernel(const float* values, std::size_t count) {
    const Tag tag;
    const std::size_t lanes = hn::Lanes(tag);
    const std::size_t whole = count / lanes * lanes;
    Floats greatest = hn::Set(tag, values[0]);
    for (std::size_t i = 0; i < whole; i += lanes)
        greatest = hn::Max(greatest, hn::LoadU(tag, values + i));
    float top = hn::GetLane(hn::MaxOfLanes(tag, greatest));
    for (std::size_t i = whole; i < count; ++i) top = std::max(top, values[i]);

    std::size_t at = 0;
    while (at < whole && hn::AllFalse(tag, hn::Eq(hn::LoadU(tag, values + at), hn::Set(tag, top))))
        at += lanes;
    while (at + 1 < count && values[at] != top) ++at;
    return std::min(at, count - 1);
}

}  // namespace loopscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loopscope {

HWY_EXPORT(tile_kernel);
HWY_EXPORT(argmax_kernel);

constexpr Eigen::Index kPanel = 32;
constexpr Eigen::Index kTileRows = 6;

PackedVectors::PackedVectors(const Image& vectors)
    : count_(vectors.rows()), panels_((count_ + kPanel - 1) / kPanel * kPanel * vectors.cols()) {
    for (Eigen::Index vector = 0; vector < count_; ++vector) {
        float* start = &panels_[vector / kPanel * kPanel * vectors.cols() + vector % kPanel];
        for (Eigen::Index i = 0; i < vectors.cols(); ++i) start[kPanel * i] = vectors(vector, i);
    }
}

Image PackedVectors::dots(const Eigen::Ref<const Image>& others) const {
    const auto kernel = HWY_DYNAMIC_DISPATCH(tile_kernel);
    Image products(others.rows(), count_);
    Eigen::Array<float, kTileRows, kPanel, Eigen::RowMajor> tile;
    for (Eigen::Index column = 0; column < count_; column += kPanel) {
        for (Eigen::Index row = 0; row < others.rows(); row += kTileRows) {
            std::array<const float*, kTileRows> rows{};  // a short last tile repeats its last row
            for (Eigen::Index i = 0; i < kTileRows; ++i)
                rows[i] = others.row(std::min(row + i, others.rows() - 1)).data();
            kernel(rows.data(), &panels_[column * others.cols()], others.cols(), tile.data());
            const Eigen::Index height = std::min(kTileRows, others.rows() - row);
            const Eigen::Index width = std::min(kPanel, count_ - column);
            if (height == kTileRows && width == kPanel) {
                products.block<kTileRows, kPanel>(row, column) = tile;
            } else {
                products.block(row, column, height, width) = tile.topLeftCorner(height, width);
            }
        }
    }
    return products;
}

int argmax_of_row(const Image& values, Eigen::Index row) {
    return static_cast<int>(
        HWY_DYNAMIC_DISPATCH(argmax_kernel)(values.row(row).data(), values.cols()));
}

int argmax_of(const Image& values) {
    return static_cast<int>(HWY_DYNAMIC_DISPATCH(argmax_kernel)(values.data(), values.size()));
}

}  // namespace loopscope
#endif
