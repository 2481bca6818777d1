#pragma once

#include "core/imaging/fft.h"
#include "core/methods/consensus/columns.h"

namespace loopscope::consensus {

/// The normalised correlation of two band-passed images at every shift, with no shift at (0, 0).
struct Surface {
    Image values;
    Eigen::Vector2f peak_m;  // the shift that takes the query onto the match
    float peak = 0;
    int peak_cell = 0;  // in row order

    /// The highest value that is more than a few cells from the peak. Along a corridor it is nearly
    /// the peak's own.
    float runner_up() const;

    /// The highest value at a shift of up to this many cells.
    float peak_within(float cells) const;
};

class Correlator {
public:
    explicit Correlator(const TopView& grid);

    /// Band-passed, and scaled so that an image correlates with itself at 1.
    ComplexImage spectrum_of(const Columns& columns) const;

    /// If `is_turned`, the query is first turned by 180° about its centre.
    Surface correlate(const ComplexImage& query, const ComplexImage& match,
                      bool is_turned = false) const;

private:
    TopView grid_;
    Image band_;  // Each value stands twice, for a real and an imaginary part.
};

}  // namespace loopscope::consensus
