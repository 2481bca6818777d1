#include "core/methods/fresco/descriptor.h"

#include <algorithm>
#include <cmath>

#include "core/imaging/fft.h"
#include "core/imaging/filters.h"
#include "core/imaging/polar.h"
#include "core/methods/fresco/parameters.h"
#include "core/methods/top_view.h"
#include "core/preprocess/parameters.h"

namespace loopscope::fresco {
namespace {

// Heights count in quarter metres from just under the ground, as in the authors' program. The
// scale shifts every logarithm, and so matters to the key and the row cosine.
constexpr float kLevelsAMetre = 4;
constexpr double kBelowGroundM = 0.2;

TopView grid_of(const ParameterValues& settings) {
    return {settings[kBevSize], static_cast<float>(settings[kRange])};
}

int fft_size(const ParameterValues& settings) {
    return std::min(settings[kFftSize], settings[kBevSize]);
}

int crop(const ParameterValues& settings) {
    return std::min(settings[kCrop], (fft_size(settings) - 1) / 2);
}

double cycles_a_metre(const ParameterValues& settings) {
    return 1 / (2 * settings[kRange]);
}

/// Equation 1.
Image height_image(std::span<const Point> points, const ParameterValues& settings) {
    const auto lift_m = static_cast<float>(settings[kSensorHeight] + kBelowGroundM);
    const Image image = grid_of(settings).rasterise(
        points,
        [lift_m](float& cell, const Point& point) { cell = std::max(cell, point.z + lift_m); });
    return image.min(static_cast<float>(settings[kTallest]));
}

/// The floor keeps an empty scan finite.
Image log_of(const Image& magnitude) {
    return magnitude.max(1.0F).log();
}

/// Equation 10.
std::vector<float> key_of(const Image& polar) {
    const Eigen::Index rings = polar.rows();
    const float scale = 1 / std::max(polar.mean(), 1e-6F);
    const auto full_turn = static_cast<float>(2 * polar.cols());
    std::vector<float> key(2 * rings);
    for (Eigen::Index ring = 0; ring < rings; ++ring) {
        const float mean = polar.row(ring).mean();
        const float squares = 2 * (polar.row(ring) - mean).square().sum();
        key[ring] = scale * mean;
        key[rings + ring] = scale * std::sqrt(squares / (full_turn - 1));
    }
    return key;
}

void show(const Image& heights_m, const Image& spectrum, const Image& polar,
          const ParameterValues& settings, Trace& trace) {
    const double kept = 2.0 * crop(settings) / settings[kBevSize];
    trace.images.push_back(grid_of(settings).with_axes(
        {.name = "BEV",
         .help = "The highest non-ground point in each cell, seen from above.",
         .pixels = heights_m,
         .value = {"height", "m"},
         .palette = Palette::height,
         .band = KeptBand{kept, kept, true}}));

    const double step = cycles_a_metre(settings);
    const double first = -crop(settings) * step;
    trace.images.push_back({.name = "FBEV",
                            .help = "The BEV's low frequencies. Moving the sensor leaves their "
                                    "magnitude alone; turning it turns this image.",
                            .pixels = log_of(spectrum),
                            .rows = Axis::of_samples({"u", "1/m"}, first, step, spectrum.rows()),
                            .columns = Axis::of_samples({"v", "1/m"}, first, step, spectrum.cols()),
                            .value = {"ln |F|", ""},
                            .from_above = true});
    trace.images.push_back(with_polar_axes(polar, settings));
}

}  // namespace

Signature describe(const PreparedScan& scan, const ParameterValues& settings, Trace* trace) {
    const Image heights_m = height_image(scan.structure(), settings);
    const Image shrunk = resize(heights_m, fft_size(settings), fft_size(settings));
    const Image spectrum = gaussian_blur(kLevelsAMetre * centred_spectrum(shrunk, crop(settings)),
                                         settings[kSmoothing]);
    Signature signature;
    signature.polar = log_of(unroll_polar(spectrum, settings[kRings], settings[kAngles], 180));
    signature.key = key_of(signature.polar);
    if (trace != nullptr) show(heights_m, spectrum, signature.polar, settings, *trace);
    return signature;
}

TraceImage with_polar_axes(Image pixels, const ParameterValues& settings) {
    const int rings = settings[kRings];
    const int angles = settings[kAngles];
    const double ring_step = crop(settings) * cycles_a_metre(settings) / (rings - 1);
    return {.name = "Polar",
            .help =
                "The FBEV unrolled about its centre: the descriptor. A turn of the sensor shifts "
                "it sideways.",
            .pixels = std::move(pixels),
            .rows = Axis::of_samples({"frequency", "1/m"}, 0, ring_step, rings),
            .columns = Axis::of_samples({"direction", "°"}, 0, 180.0 / angles, angles),
            .value = {"ln |F|", ""}};
}

}  // namespace loopscope::fresco
