#pragma once

#include "core/imaging/image.h"

namespace loopscope {

/// The magnitude of the unnormalised 2-D DFT at frequencies −reach … reach on both axes, with zero
/// in the middle. Safe to call from several threads.
Image centred_spectrum(const Image& image, int reach);

}  // namespace loopscope
