#pragma once

#include "core/base/parameter.h"
#include "core/geometry/polar_points.h"
#include "core/methods/pca_frame.h"

namespace loopscope::m2dp {

/// A row for each plane, and a column for each of its cells, ring by ring.
struct Projections {
    Image counts;
    Image bits;  // all zero where the scan has no intensity
};

/// The planes of one variant, and their cells.
class Projector {
public:
    explicit Projector(const ParameterValues& settings);

    Projections project(const AlignedScan& scan, int sign_version) const;

private:
    bool is_original_;
    int rings_;
    int sectors_;
    float range_m_;
    std::vector<PlaneAxes> planes_;  // in a, b and c
};

/// The first left and right singular vectors side by side, at length 1 together. Neither has a
/// negative element, as the matrix has none. All zero if the matrix is.
Image signature_of(const Image& matrix);

}  // namespace loopscope::m2dp
