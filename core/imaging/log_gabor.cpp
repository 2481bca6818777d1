#include "core/imaging/log_gabor.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/geometry/pose.h"
#include "core/imaging/fft.h"

namespace loopscope {
namespace {

using PassBand = LogGaborBank::PassBand;

/// The padding keeps one edge's response from wrapping onto the other.
constexpr int kPaddingPx = 16;

/// This cut, in cycles a pixel, keeps the filters out of the spectrum's corners.
constexpr float kLowPassCut = 0.45F;

/// Smaller gains become zero, and are not transformed.
constexpr float kNegligible = 1e-5F;

/// Lines are transformed this many at a time. Eight complex values fill a cache line.
constexpr Eigen::Index kBatch = 8;

Image gaussian_of(const Image& offset, double sigma) {
    return (offset.square() * static_cast<float>(-0.5 / (sigma * sigma))).max(-30.0F).exp();
}

/// The first index and the length of the range that holds all gains that matter.
std::pair<Eigen::Index, Eigen::Index> span_of(const Eigen::ArrayXf& greatest_gains) {
    Eigen::Index first = 0;
    Eigen::Index end = greatest_gains.size();
    while (first < end && greatest_gains[first] < kNegligible) ++first;
    while (first < end && greatest_gains[end - 1] < kNegligible) --end;
    return {first, end - first};
}

PassBand pass_band_of(const Image& gains) {
    const auto [row, rows] = span_of(gains.rowwise().maxCoeff());
    const auto [column, columns] = span_of(gains.colwise().maxCoeff().transpose());
    const auto block = gains.block(row, column, rows, columns);
    // The inverse DFT's scale is folded in here.
    return {row, column,
            (block < kNegligible).select(0.0F, block / static_cast<float>(gains.size()))};
}

/// The padded image's spectrum with zero in the middle. It is transposed, since the inverse
/// transform below transposes it back.
ComplexImage transposed_spectrum(const Image& image, int padded_size) {
    ComplexImage padded = ComplexImage::Zero(padded_size, padded_size);
    // Alternating signs move the spectrum by half of its size.
    for (Eigen::Index row = 0; row < image.rows(); ++row) {
        for (Eigen::Index column = 0; column < image.cols(); ++column) {
            const float value = image(row, column);
            if (value != 0) padded(column, row) = (row + column) % 2 == 0 ? value : -value;
        }
    }
    ComplexImage spectrum;
    transform_2d(padded, spectrum, Direction::forward);
    return spectrum;
}

float* parts_of(std::complex<float>* values) {
    return reinterpret_cast<float*>(values);
}

/// The inverse 2-D DFT of one pass band, in two passes of which the first skips all rows outside
/// the band. Moving a band changes only the response's phase, so each starts at frequency zero.
class BandTransform {
public:
    BandTransform(ComplexImage spectrum, Eigen::Index image_size)
        : spectrum_(std::move(spectrum)),
          lines_(kBatch, spectrum_.cols()),
          halfway_(image_size, spectrum_.rows() + kBatch) {}

    void add_amplitude(const PassBand& band, Image& sum) {
        transform_band_rows(band);
        lines_.setZero();
        for (Eigen::Index first = 0; first < sum.rows(); first += kBatch) {
            const Eigen::Index count = std::min(kBatch, sum.rows() - first);
            for (Eigen::Index line = 0; line < count; ++line)
                std::copy_n(&halfway_(first + line, 0), band.gains.rows(), &lines_(line, 0));
            transform_rows(lines_, transformed_, Direction::inverse);
            for (Eigen::Index line = 0; line < count; ++line) {
                const float* parts = parts_of(&transformed_(line, 0));
                float* sums = &sum(first + line, 0);
                for (Eigen::Index i = 0; i < sum.cols(); ++i)
                    sums[i] += std::sqrt(parts[2 * i] * parts[2 * i] +
                                         parts[2 * i + 1] * parts[2 * i + 1]);
            }
        }
    }

private:
    /// Filters and transforms the band's rows, which become the first columns of `halfway_`.
    void transform_band_rows(const PassBand& band) {
        lines_.setZero();
        for (Eigen::Index first = 0; first < band.gains.rows(); first += kBatch) {
            const Eigen::Index count = std::min(kBatch, band.gains.rows() - first);
            for (Eigen::Index line = 0; line < count; ++line) {
                const float* gains = &band.gains(first + line, 0);
                const float* from =
                    parts_of(&spectrum_(band.first_row + first + line, band.first_column));
                float* to = parts_of(&lines_(line, 0));
                for (Eigen::Index i = 0; i < band.gains.cols(); ++i) {
                    to[2 * i] = gains[i] * from[2 * i];
                    to[2 * i + 1] = gains[i] * from[2 * i + 1];
                }
            }
            transform_rows(lines_, transformed_, Direction::inverse);
            // The compiler would copy a complex number as two floats, which is slower.
            for (Eigen::Index row = 0; row < halfway_.rows(); ++row) {
                std::complex<float>* to = &halfway_(row, first);
                for (Eigen::Index line = 0; line < kBatch; ++line)
                    std::memcpy(to + line, &transformed_(line, row), sizeof *to);
            }
        }
    }

    ComplexImage spectrum_;
    ComplexImage lines_;
    ComplexImage transformed_;

    /// The result of the first pass. Its extra columns keep its rows from sharing cache sets.
    ComplexImage halfway_;
};

}  // namespace

LogGaborBank::LogGaborBank(int image_size, const LogGaborDesign& design)
    : padded_size_(fast_fft_size(image_size + kPaddingPx)) {
    // These are in cycles a pixel. The spectrum is transposed, so u runs along each row.
    const auto size = static_cast<float>(padded_size_);
    const Image v = (Eigen::ArrayXf::LinSpaced(padded_size_, 0, size - 1) / size - 0.5F)
                        .replicate(1, padded_size_);
    const Image u = v.transpose();
    const Image log_radius = 0.5F * (u.square() + v.square()).max(1e-20F).log();
    const Image low_pass = 1 / (1 + (30 * (log_radius - std::log(kLowPassCut))).max(-30.0F).exp());
    const Image direction = v.binaryExpr(u, [](float y, float x) { return std::atan2(y, x); });

    std::vector<Image> radial_parts;
    for (int scale = 0; scale < design.scales; ++scale) {
        const auto log_wavelength =
            static_cast<float>(std::log(design.wavelength_px * std::pow(design.scale_step, scale)));
        radial_parts.emplace_back(
            gaussian_of(log_radius + log_wavelength, std::log(design.bandwidth)) * low_pass);
    }
    const auto half_turn = static_cast<float>(kPi);
    const double step = kPi / design.orientations;
    for (int orientation = 0; orientation < design.orientations; ++orientation) {
        const Image apart = (direction - static_cast<float>(orientation * step)).abs();
        const Image angular =
            gaussian_of(apart.min(2 * half_turn - apart), design.angular_sigma * step);
        std::vector<PassBand>& scales = filters_.emplace_back();
        for (const Image& radial : radial_parts) scales.push_back(pass_band_of(radial * angular));
    }
}

std::vector<Image> LogGaborBank::amplitudes(const Image& image) const {
    BandTransform transform(transposed_spectrum(image, padded_size_), image.rows());
    std::vector<Image> amplitudes;
    for (const std::vector<PassBand>& scales : filters_) {
        Image& sum = amplitudes.emplace_back(Image::Zero(image.rows(), image.cols()));
        for (const PassBand& band : scales) transform.add_amplitude(band, sum);
    }
    return amplitudes;
}

}  // namespace loopscope
