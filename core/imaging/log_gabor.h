#pragma once

#include <vector>

#include "core/imaging/image.h"

namespace loopscope {

struct LogGaborDesign {
    int scales = 4;
    int orientations = 6;        // over 180°, from the row axis towards the column axis
    double wavelength_px = 3;    // of the finest scale
    double scale_step = 1.6;     // between wavelengths
    double bandwidth = 0.75;     // σ_f / f_s
    double angular_sigma = 0.5;  // in steps between orientations
};

/// One-sided Log-Gabor filters for square images of one size.
class LogGaborBank {
public:
    LogGaborBank(int image_size, const LogGaborDesign& design);

    /// For each orientation, the amplitude of the response summed over the scales. The image is
    /// padded with zeros to padded_size() first.
    std::vector<Image> amplitudes(const Image& image) const;

    int padded_size() const { return padded_size_; }

    /// The block of the centred spectrum outside which a filter's gain is negligible.
    struct PassBand {
        Eigen::Index first_row = 0;
        Eigen::Index first_column = 0;
        Image gains;
    };

private:
    int padded_size_;
    std::vector<std::vector<PassBand>> filters_;  // by orientation, then by scale
};

}  // namespace loopscope
