#include "core/imaging/bit_difference.h"

#include <bit>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/imaging/bit_difference.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loopscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void bit_difference_kernel(MaskedBits a, MaskedBits b, std::size_t words, BitDifference& sum) {
    const hn::ScalableTag<std::uint64_t> tag;
    auto differing = hn::Zero(tag);
    auto compared = hn::Zero(tag);
    std::size_t i = 0;
    for (; i + hn::Lanes(tag) <= words; i += hn::Lanes(tag)) {
        const auto valid = hn::And(hn::LoadU(tag, a.valid + i), hn::LoadU(tag, b.valid + i));
        const auto apart = hn::Xor(hn::LoadU(tag, a.bits + i), hn::LoadU(tag, b.bits + i));
        differing = hn::Add(differing, hn::PopulationCount(hn::And(apart, valid)));
        compared = hn::Add(compared, hn::PopulationCount(valid));
    }
    sum.differing += hn::GetLane(hn::SumOfLanes(tag, differing));
    sum.compared += hn::GetLane(hn::SumOfLanes(tag, compared));
    for (; i < words; ++i) {
        const std::uint64_t valid = a.valid[i] & b.valid[i];
        sum.differing += std::popcount((a.bits[i] ^ b.bits[i]) & valid);
        sum.compared += std::popcount(valid);
    }
}

/// It is here so that the built-in becomes the processor's own instruction.
void hamming_kernel(const Bits256& one, std::span<const Bits256> others, int* differing) {
    const auto [a, b, c, d] = one;
    for (const Bits256& other : others)
        *differing++ = __builtin_popcountll(a ^ other[0]) + __builtin_popcountll(b ^ other[1]) +
                       __builtin_popcountll(c ^ other[2]) + __builtin_popcountll(d ^ other[3]);
}

}  // namespace loopscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loopscope {

HWY_EXPORT(bit_difference_kernel);
HWY_EXPORT(hamming_kernel);

void hamming_distances(const Bits256& one, std::span<const Bits256> others,
                       std::vector<int>& differing) {
    differing.resize(others.size());
    HWY_DYNAMIC_DISPATCH(hamming_kernel)(one, others, differing.data());
}

void add_bit_difference(MaskedBits a, MaskedBits b, std::size_t words, BitDifference& sum) {
    HWY_DYNAMIC_DISPATCH(bit_difference_kernel)(a, b, words, sum);
}

}  // namespace loopscope
#endif
