#pragma once

#include <cstdint>
#include <vector>

#include "core/imaging/image.h"

namespace loopscope::lidar_iris {

/// The signs of each ring's Log-Gabor responses: a row for each ring in each of four scales, real
/// parts and then imaginary ones.
class IrisCode {
public:
    /// `iris` has a row for each ring; the wavelength is that of the finest filter, in sectors.
    IrisCode(const Image& iris, double wavelength);

    /// The share of differing bits, among those that neither masks, when sector j meets the match's
    /// j + shift. 1 if there are none.
    float distance_to(const IrisCode& match, int shift) const;

    /// ±1, and 0 where the response is too weak to count.
    Image signs() const;

    std::size_t bytes() const { return 2 * bits_.size() * sizeof(std::uint64_t); }

private:
    int rows_;
    int sectors_;
    std::size_t
        words_;  // of one sector; sectors follow each other, so that a shift moves whole words
    std::vector<std::uint64_t> bits_;
    std::vector<std::uint64_t> valid_;
};

}  // namespace loopscope::lidar_iris
