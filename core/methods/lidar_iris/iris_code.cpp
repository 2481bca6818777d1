#include "core/methods/lidar_iris/iris_code.h"

#include <cmath>

#include "core/imaging/bit_difference.h"
#include "core/imaging/fft.h"

namespace loopscope::lidar_iris {
namespace {

constexpr int kScales = 4;
constexpr double kScaleStep = 1.6;
constexpr double kBandwidthRatio = 0.75;
constexpr float kLeastAmplitude = 1e-4F;
constexpr int kWordBits = 64;

/// One-sided, and scaled so that a real inverse transform gives one part of the complex response.
Eigen::Array<float, 1, Eigen::Dynamic> log_gabor(int sectors, double wavelength) {
    Eigen::Array<float, 1, Eigen::Dynamic> gains = Eigen::ArrayXf::Zero(sectors / 2 + 1);
    for (int k = 1; k < gains.size(); ++k) {
        const double octaves = std::log(k * wavelength / sectors) / std::log(kBandwidthRatio);
        // Far tails would be denormal numbers, which are slow.
        if (std::abs(octaves) < 8)
            gains[k] = static_cast<float>(std::exp(-octaves * octaves / 2) / (2 * sectors));
    }
    if (sectors % 2 == 0)
        gains[sectors / 2] *= 2;  // the transform adds a mirror image to all but this one
    return gains;
}

}  // namespace

IrisCode::IrisCode(const Image& iris, double wavelength)
    : rows_(2 * kScales * static_cast<int>(iris.rows())),
      sectors_(static_cast<int>(iris.cols())),
      words_((rows_ + kWordBits - 1) / kWordBits) {
    // Filled word by word along the rings, which vectorises, and transposed at the end.
    using Words = Eigen::Array<std::uint64_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Words bits = Words::Zero(static_cast<Eigen::Index>(words_), sectors_);
    Words valid = bits;
    const auto rings = static_cast<int>(iris.rows());
    const ComplexImage spectra = row_spectra(iris);
    for (int scale = 0; scale < kScales; ++scale) {
        const ComplexImage band =
            spectra.rowwise() * log_gabor(sectors_, wavelength * std::pow(kScaleStep, scale))
                                    .cast<std::complex<float>>();
        const std::array parts = {rows_from_spectra(band, sectors_),
                                  rows_from_spectra(band * std::complex<float>(0, -1), sectors_)};
        const Image energy = parts[0].square() + parts[1].square();
        for (int part = 0; part < 2; ++part) {
            for (int ring = 0; ring < rings; ++ring) {
                const int row = (part * kScales + scale) * rings + ring;
                const std::uint64_t bit = std::uint64_t{1} << row % kWordBits;
                const float* values = &parts[part](ring, 0);
                const float* energies = &energy(ring, 0);
                std::uint64_t* to_bits = &bits(row / kWordBits, 0);
                std::uint64_t* to_valid = &valid(row / kWordBits, 0);
                for (int sector = 0, count = sectors_; sector < count; ++sector) {
                    to_bits[sector] |= bit & -static_cast<std::uint64_t>(values[sector] > 0);
                    to_valid[sector] |=
                        bit & -static_cast<std::uint64_t>(energies[sector] >=
                                                          kLeastAmplitude * kLeastAmplitude);
                }
            }
        }
    }
    const auto in_order = [](const auto& words) { return std::vector(words.begin(), words.end()); };
    bits_ = in_order(bits.reshaped());
    valid_ = in_order(valid.reshaped());
}

float IrisCode::distance_to(const IrisCode& match, int shift) const {
    const std::size_t offset = (shift % sectors_ + sectors_) % sectors_ * words_;
    const std::size_t rest = bits_.size() - offset;
    const auto from = [](const IrisCode& code, std::size_t word) {
        return MaskedBits{code.bits_.data() + word, code.valid_.data() + word};
    };
    BitDifference sum;
    add_bit_difference(from(*this, 0), from(match, offset), rest, sum);
    add_bit_difference(from(*this, rest), from(match, 0), offset, sum);
    return sum.compared > 0 ? static_cast<float>(sum.differing) / static_cast<float>(sum.compared)
                            : 1;
}

Image IrisCode::signs() const {
    return Image::NullaryExpr(rows_, sectors_, [this](Eigen::Index row, Eigen::Index sector) {
        const auto has = [&](const std::vector<std::uint64_t>& words) {
            return (words[sector * words_ + row / kWordBits] >> row % kWordBits & 1) != 0;
        };
        return !has(valid_) ? 0.0F : has(bits_) ? 1.0F : -1.0F;
    });
}

}  // namespace loopscope::lidar_iris
