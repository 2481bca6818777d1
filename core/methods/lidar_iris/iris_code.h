#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "core/imaging/image.h"

namespace loopscope::lidar_iris {

/// The signs of each ring's Log-Gabor responses: a row for each ring in each of four scales, real
/// parts and then imaginary ones.
class IrisCode {
public:
    IrisCode() = default;
    /// `iris` has a row for each ring; the wavelength is that of the finest filter, in sectors.
    IrisCode(const Image& iris, double wavelength);

    /// The share of differing bits, among those that neither masks, when sector j meets the match's
    /// j + shift. 1 if there are none.
    float distance_to(const IrisCode& match, int shift) const;

    /// ±1, and 0 where the response is too weak to count.
    Image signs() const;

    friend auto members_of(IrisCode& one) {
        return std::tie(one.rows_, one.sectors_, one.words_, one.bits_, one.valid_);
    }
    std::size_t bytes() const { return 2 * bits_.size() * sizeof(std::uint64_t); }

private:
    int rows_ = 0;
    int sectors_ = 0;
    // Of one sector; sectors follow each other, so that a shift moves whole words.
    std::size_t words_ = 0;
    std::vector<std::uint64_t> bits_;
    std::vector<std::uint64_t> valid_;
};

}  // namespace loopscope::lidar_iris
