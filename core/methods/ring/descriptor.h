#pragma once

#include "core/imaging/fft.h"
#include "core/methods/method.h"
#include "core/methods/top_view.h"

namespace loopscope::ring {

/// TI-RING, or the sinogram itself, at zero mean and unit length, and transformed along its angles
/// so that correlating over yaw is one product for each frequency.
struct Signature : Descriptor {
    ComplexImage spectra;  // a row for each of the image's columns; harmonics 0 … angles / 2
    int angles = 0;

    friend auto members_of(Signature& one) { return std::tie(one.spectra, one.angles); }
    std::size_t bytes() const override { return spectra.size() * sizeof(std::complex<float>); }
};

TopView grid_of(const ParameterValues& settings);

/// The number of occupied height layers above each cell.
Image occupancy(const PreparedScan& scan, const ParameterValues& settings);

/// Sections IV-A and IV-B.
Signature describe(const PreparedScan& scan, const ParameterValues& settings, Trace* trace);

/// Equation 7 at each step of yaw: 1 for a perfect match.
std::vector<float> correlate(const Signature& query, const Signature& match);

}  // namespace loopscope::ring
