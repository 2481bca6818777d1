#pragma once

#include <cstddef>
#include <cstdint>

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

}  // namespace loopscope
