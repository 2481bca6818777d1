#pragma once

#include "core/methods/key_index.h"

namespace loopscope::fresco {

struct Signature : KeyedDescriptor {
    Image polar;  // rings × angles over 180°: half of the paper's D, whose other half is the same

    friend auto members_of(Signature& one) { return std::tie(one.key, one.polar); }
    std::size_t bytes() const override { return bytes_of(polar) + key.size() * sizeof(float); }
};

/// Sections III-A to III-D: BEV, FBEV, the polar descriptor and its key.
Signature describe(const PreparedScan& scan, const ParameterValues& settings, Trace* trace);

/// `pixels`, which has the descriptor's shape, with the descriptor's axes.
TraceImage with_polar_axes(Image pixels, const ParameterValues& settings);

}  // namespace loopscope::fresco
