#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace loopscope {

/// Words of bits, and as many words that say which of those bits count.
struct MaskedBits {
    const std::uint64_t* bits;
    const std::uint64_t* valid;
};

struct BitDifference {
    std::uint64_t differing = 0;
    std::uint64_t compared = 0;  // the bits that count on both sides
};

/// Adds so many words to `sum`.
void add_bit_difference(MaskedBits a, MaskedBits b, std::size_t words, BitDifference& sum);

using Bits256 = std::array<std::uint64_t, 4>;

/// Replaces `differing` with the number of bits in which each of the others differs from this one.
void hamming_distances(const Bits256& one, std::span<const Bits256> others,
                       std::vector<int>& differing);

}  // namespace loopscope
