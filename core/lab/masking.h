#pragma once

#include <array>

#include "core/base/parameter.h"
#include "core/methods/trace.h"

namespace loopscope::lab {

/// An image, the part of its spectrum that a mask keeps, and the inverse transform of that part.
struct Masked {
    std::array<TraceImage, 3> images;
    double kept_share = 0;  // of the frequencies
    double likeness = 0;    // the correlation of the inverse with the image
};

/// Masks the image whose spectrum the descriptor is made of, or else the trace's first image.
Masked mask_frequencies(const Trace& trace, const ParameterValues& values);

}  // namespace loopscope::lab
