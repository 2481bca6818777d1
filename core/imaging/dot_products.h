#pragma once

#include <vector>

#include "core/imaging/image.h"

namespace loopscope {

/// A set of vectors, stored so that their dot products with many others are quick. Eigen would
/// use only the instructions that every processor has; this picks the widest at run time.
class PackedVectors {
public:
    PackedVectors() = default;

    /// One vector a row.
    explicit PackedVectors(const Image& vectors);

    /// products(i, j) = row i of `others` · vector j.
    Image dots(const Eigen::Ref<const Image>& others) const;

private:
    Eigen::Index count_ = 0;
    std::vector<float> panels_;  // each has 32 vectors side by side, element by element
};

/// The index of the row's first greatest value.
int argmax_of_row(const Image& values, Eigen::Index row);

/// The same over the whole image, in row order.
int argmax_of(const Image& values);

}  // namespace loopscope
