#pragma once

#include <cstdint>

#include "core/methods/ring/descriptor.h"

namespace loopscope::ring {

/// Correlates a query with every entry at every yaw, sixteen entries at a time. Reading the entries
/// from memory takes most of the time, so they are held in 16 bits, which costs about 10⁻⁴.
class ExhaustiveIndex : public Index {
public:
    void add(const DescriptorPointer& descriptor) override;
    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override;

private:
    int size_ = 0;
    std::vector<std::vector<std::int16_t>> batches_;  // [harmonic][column][real, imaginary][entry]
    Image inverse_dft_;                               // [shift][harmonic][real, imaginary]
};

}  // namespace loopscope::ring
