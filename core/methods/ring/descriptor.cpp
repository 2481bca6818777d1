#include "core/methods/ring/descriptor.h"

#include "core/imaging/radon.h"
#include "core/methods/ring/parameters.h"
#include "core/preprocess/parameters.h"

#include <algorithm>
#include <bit>

namespace loopscope::ring {
namespace {

/// S(θ + 180°, τ) = S(θ, −τ).
Image whole_turn(const Image& sinogram) {
    Image whole(2 * sinogram.rows(), sinogram.cols());
    whole << sinogram, sinogram.rowwise().reverse();
    return whole;
}

Image standardised(Image image, const ParameterValues& settings) {
    if (const double exponent = settings[kExponent]; exponent != 1) {
        image = (image > 0).select((static_cast<float>(exponent) * image.max(1e-20F).log()).exp(),
                                   0.0F);
    }
    const Image column_means = image.colwise().mean();
    image.rowwise() -= static_cast<float>(settings[kWhitening]) * column_means.row(0);
    image -= image.mean();
    return image / std::max(image.matrix().norm(), 1e-20F);
}

void show(const Image& bev, const Image& sinogram, const Image* ti_ring,
          const ParameterValues& settings, Trace& trace) {
    const TopView grid = grid_of(settings);
    trace.images.push_back(
        grid.with_axes({.name = "BEV",
                        .help = "How many height layers hold a non-ground point above each cell.",
                        .pixels = bev,
                        .value = {"layers", ""},
                        .palette = Palette::height}));
    const Axis angles =
        Axis::of_samples({"angle", "°"}, 0, 180.0 / settings[kAngles], sinogram.rows());
    trace.images.push_back(
        {.name = "Sinogram",
         .help = "Each cell sums the BEV along one line: hover to see it on the BEV. "
                 "A wall is a bright spot, and a pole a sinusoid.",
         .pixels = sinogram,
         .rows = angles,
         .columns = {{"offset", "m"}, -grid.range_m, grid.range_m},
         .value = {"sum", ""},
         .footprint = Footprint::line});
    if (ti_ring == nullptr) return;
    trace.images.back().band = KeptBand{.by_rows = true};
    trace.images.push_back(
        {.name = "TI-RING",
         .help = "The spectrum of each row of the sinogram, on a log scale here. Moving the sensor "
                 "leaves it alone; turning the sensor shifts it up or down.",
         .pixels = ti_ring->log1p(),
         .rows = angles,
         .columns = Axis::of_samples({"frequency", "1/m"}, 0, 0.5 / grid.range_m, ti_ring->cols()),
         .value = {"ln(1 + |F|)", ""}});
}

}  // namespace

TopView grid_of(const ParameterValues& settings) {
    return {settings[kBevSize], static_cast<float>(settings[kRange])};
}

Image occupancy(const PreparedScan& scan, const ParameterValues& settings) {
    const auto lift_m = static_cast<float>(settings[kSensorHeight]);
    const auto layers = static_cast<float>(settings[kLayers]);
    const float layers_a_metre = layers / static_cast<float>(settings[kCeiling]);
    // A bit for each layer; a float holds 24 of them exactly.
    const Image bits =
        grid_of(settings).rasterise(scan.structure(), [=](float& cell, const Point& point) {
            const float layer = std::max(0.0F, (point.z + lift_m) * layers_a_metre);
            if (layer < layers)
                cell = static_cast<float>(static_cast<int>(cell) | 1 << static_cast<int>(layer));
        });
    return bits.unaryExpr([](float cell) {
        return cell > 0 ? static_cast<float>(std::popcount(static_cast<unsigned>(cell))) : 0.0F;
    });
}

Signature describe(const PreparedScan& scan, const ParameterValues& settings, Trace* trace) {
    const Image bev = occupancy(scan, settings);
    const Image sinogram = radon_transform(bev, settings[kAngles]);
    const bool is_plain = settings[kVariant] == "plain";
    const Image compared =
        is_plain ? whole_turn(sinogram) : Image(row_spectra(sinogram).abs2().sqrt());  // equation 6
    if (trace != nullptr) show(bev, sinogram, is_plain ? nullptr : &compared, settings, *trace);

    Signature signature;
    signature.angles = static_cast<int>(compared.rows());
    signature.spectra = row_spectra(standardised(compared, settings).transpose()) /
                        std::sqrt(static_cast<float>(signature.angles));
    return signature;
}

std::vector<float> correlate(const Signature& query, const Signature& match) {
    ComplexImage products = ComplexImage::Zero(1, query.spectra.cols());
    for (Eigen::Index row = 0; row < query.spectra.rows(); ++row) {
        products += query.spectra.row(row).conjugate() * match.spectra.row(row);
    }
    const Image correlation = rows_from_spectra(products, query.angles);
    return {correlation.data(), correlation.data() + correlation.size()};
}

}  // namespace loopscope::ring
