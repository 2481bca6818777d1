#pragma once

#include "core/imaging/image.h"

namespace loopscope {

/// The Radon transform of a square image about its centre, with x down the rows and y along the
/// columns. Row i sums the image along the lines x·cos θ + y·sin θ = τ at θ = first_deg + 180°·i /
/// angles; columns are τ, one pixel apart and centred like the image's. Only the disc that fits in
/// the image counts, so that every angle sees the same pixels.
Image radon_transform(const Image& image, int angles, double first_deg = 0);

}  // namespace loopscope
