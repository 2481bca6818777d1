#pragma once

#include <Eigen/Core>

namespace loopscope {

/// Single-channel pixels, indexed (row, column).
using Image = Eigen::Array<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// result(row, column) = image(row, column − shift), wrapping round.
inline Image shift_columns(const Image& image, Eigen::Index shift) {
    const Eigen::Index wrapped = (shift % image.cols() + image.cols()) % image.cols();
    Image shifted(image.rows(), image.cols());
    shifted.leftCols(wrapped) = image.rightCols(wrapped);
    shifted.rightCols(image.cols() - wrapped) = image.leftCols(image.cols() - wrapped);
    return shifted;
}

inline std::size_t bytes_of(const Image& image) {
    return sizeof(float) * image.size();
}

}  // namespace loopscope
