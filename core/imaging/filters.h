#pragma once

#include "core/imaging/image.h"

namespace loopscope {

/// Bilinear resizing. When shrinking, the triangle filter widens so that no pixel is skipped.
Image resize(const Image& image, int rows, int columns);

/// A Gaussian of ±3σ, with the edges repeated outwards. σ = 0 changes nothing.
Image gaussian_blur(const Image& image, double sigma_px);

/// The same along each row only.
Image blur_along_rows(const Image& image, double sigma_px);

}  // namespace loopscope
