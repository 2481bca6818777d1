#include "core/lab/masking.h"

#include <algorithm>
#include <cmath>

#include "core/imaging/fft.h"
#include "core/lab/parameters.h"

namespace loopscope::lab {
namespace {

Image centred(const Image& image, bool by_rows) {
    const Image across = shift_columns(image, image.cols() / 2);
    return by_rows ? across
                   : Image(shift_columns(across.transpose(), image.rows() / 2).transpose());
}

/// 1 where a frequency of the half spectrum is kept.
Image mask_of(const TraceImage& source, const ParameterValues& values) {
    const KeptBand band = source.band.value_or(KeptBand());
    const bool only_band = values[kOwnBand];
    const double lowest = values[kLowest] / 100;
    const double highest = values[kHighest] / 100;
    const Eigen::Index rows = source.pixels.rows();
    const Eigen::Index columns = source.pixels.cols();
    return Image::NullaryExpr(rows, columns / 2 + 1, [&](Eigen::Index row, Eigen::Index column) {
        const double u = band.by_rows ? 0
                                      : 2.0 * static_cast<double>(std::min(row, rows - row)) /
                                            static_cast<double>(rows);
        const double v = 2.0 * static_cast<double>(column) / static_cast<double>(columns);
        const double in_band = band.is_round ? std::hypot(u / band.rows, v / band.columns)
                                             : std::max(u / band.rows, v / band.columns);
        const double share = std::min(std::hypot(u, v), 1.0);
        return share >= lowest && share <= highest && (!only_band || in_band <= 1) ? 1.0F : 0.0F;
    });
}

/// Fills in the mirrored half, and puts zero in the middle.
Image whole_of(const Image& half, Eigen::Index columns, bool by_rows) {
    const Eigen::Index rows = half.rows();
    return centred(Image::NullaryExpr(rows, columns,
                                      [&](Eigen::Index row, Eigen::Index column) {
                                          return column < half.cols()
                                                     ? half(row, column)
                                                     : half(by_rows ? row : (rows - row) % rows,
                                                            columns - column);
                                      }),
                   by_rows);
}

Axis frequency_axis(const Axis& axis, Eigen::Index count) {
    const double step = 1 / std::abs(axis.to - axis.from);
    const Eigen::Index below_zero = count / 2;
    return Axis::of_samples(
        {"frequency", axis.quantity.unit.empty() ? "" : "1/" + axis.quantity.unit},
        -step * static_cast<double>(below_zero), step, count);
}

double correlation(const Image& a, const Image& b) {
    const Image x = a - a.mean();
    const Image y = b - b.mean();
    return (x * y).sum() / std::max(x.matrix().norm() * y.matrix().norm(), 1e-12F);
}

}  // namespace

Masked mask_frequencies(const Trace& trace, const ParameterValues& values) {
    const auto found = std::ranges::find_if(
        trace.images, [](const TraceImage& one) { return one.band.has_value(); });
    TraceImage source = found != trace.images.end() ? *found : trace.images.at(0);
    source.keypoints.clear();
    const Image pixels = source.has_voids ? source.pixels.max(0.0F) : source.pixels;
    const bool by_rows = source.band && source.band->by_rows;
    const auto columns = static_cast<int>(pixels.cols());

    const Image mask = mask_of(source, values);
    ComplexImage spectrum = by_rows ? row_spectra(pixels) : half_spectrum(pixels);
    const Image shown =
        whole_of((mask > 0).select(spectrum.abs().log1p(), -1.0F), columns, by_rows);
    spectrum *= mask;
    if (!values[kPhase]) spectrum = spectrum.abs().cast<std::complex<float>>();
    Image back = by_rows ? Image(rows_from_spectra(spectrum, columns) / columns)
                         : Image(image_from_half_spectrum(spectrum, columns) / pixels.size());
    const double likeness = correlation(back, pixels);
    if (!values[kPhase]) back = centred(back, by_rows);

    TraceImage kept{.name = "Kept frequencies",
                    .help = "The magnitude of each frequency that the mask lets through.",
                    .pixels = shown,
                    .rows = by_rows ? source.rows : frequency_axis(source.rows, pixels.rows()),
                    .columns = frequency_axis(source.columns, columns),
                    .value = {"ln(1 + |F|)", ""},
                    .from_above = source.from_above,
                    .has_voids = true};
    TraceImage inverse{.name = "Transformed back",
                       .help = "All that the kept frequencies say of the image.",
                       .pixels = back.max(0.0F),
                       .rows = source.rows,
                       .columns = source.columns,
                       .value = source.value,
                       .palette = source.palette,
                       .from_above = source.from_above};
    // Without phases all waves peak in the middle, which would outshine the rest.
    if (!values[kPhase])
        inverse.pixels = inverse.pixels.min(std::max(pixels.maxCoeff() / 3, 1e-6F));
    return {{std::move(source), std::move(kept), std::move(inverse)},
            (shown >= 0).cast<double>().mean(),
            likeness};
}

}  // namespace loopscope::lab
