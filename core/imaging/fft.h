#pragma once

#include <complex>

#include "core/imaging/image.h"

namespace loopscope {

using ComplexImage =
    Eigen::Array<std::complex<float>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// No transform is normalised. All are safe to call from several threads.

/// The magnitude of the 2-D DFT at frequencies −reach … reach on both axes, with zero in the
/// middle.
Image centred_spectrum(const Image& image, int reach);

/// The 2-D DFT at the column frequencies 0 … columns / 2; the rest mirror these.
ComplexImage half_spectrum(const Image& image);

/// The inverse of half_spectrum, times the number of pixels.
Image image_from_half_spectrum(ComplexImage spectrum, int columns);

/// The DFT of each row, at the frequencies 0 … columns / 2.
ComplexImage row_spectra(const Image& image);

/// The inverse of row_spectra, times `columns`.
Image rows_from_spectra(const ComplexImage& spectra, int columns);

enum class Direction { forward, inverse };

/// The DFT of each row. `out` is resized if need be, and must not be `in`.
void transform_rows(const ComplexImage& in, ComplexImage& out, Direction direction);

/// The 2-D DFT. `out` is resized if need be, and must not be `in`.
void transform_2d(const ComplexImage& in, ComplexImage& out, Direction direction);

/// The least size from `least` up that FFTW transforms quickly.
int fast_fft_size(int least);

}  // namespace loopscope
