#include "core/imaging/log_gabor.h"

#include <cmath>

#include "core/geometry/pose.h"
#include "core/imaging/fft.h"

namespace loopscope {
namespace {

constexpr int kPaddingPx = 16;        // keeps one edge's response from wrapping onto the other
constexpr float kLowPassCut = 0.45F;  // cycles a pixel; spares the corners of the spectrum
constexpr float kNegligible = 1e-6F;  // smaller gains become zero, for denormal numbers are slow

/// In cycles a pixel, in the DFT's order.
Eigen::ArrayXf frequencies(int size) {
    return Eigen::ArrayXf::NullaryExpr(size, [=](Eigen::Index i) {
        return static_cast<float>(2 * i < size ? i : i - size) / static_cast<float>(size);
    });
}

Image gaussian_of(const Image& offset, double sigma) {
    const Image gain =
        (offset.square() * static_cast<float>(-0.5 / (sigma * sigma))).max(-30.0F).exp();
    return (gain < kNegligible).select(0.0F, gain);
}

}  // namespace

LogGaborBank::LogGaborBank(int image_size, const LogGaborDesign& design)
    : padded_size_(fast_fft_size(image_size + kPaddingPx)) {
    const Image u = frequencies(padded_size_).replicate(1, padded_size_);
    const Image v = u.transpose();
    const Image log_radius = 0.5F * (u.square() + v.square()).max(1e-20F).log();
    const Image low_pass = 1 / (1 + (30 * (log_radius - std::log(kLowPassCut))).max(-30.0F).exp());
    const Image direction = v.binaryExpr(u, [](float y, float x) { return std::atan2(y, x); });

    for (int scale = 0; scale < design.scales; ++scale) {
        const auto log_wavelength =
            static_cast<float>(std::log(design.wavelength_px * std::pow(design.scale_step, scale)));
        // The inverse DFT's scale is folded in here.
        radial_.emplace_back(gaussian_of(log_radius + log_wavelength, std::log(design.bandwidth)) *
                             low_pass / static_cast<float>(u.size()));
    }
    const auto half_turn = static_cast<float>(kPi);
    const double step = kPi / design.orientations;
    for (int orientation = 0; orientation < design.orientations; ++orientation) {
        const Image apart = (direction - static_cast<float>(orientation * step)).abs();
        angular_.push_back(
            gaussian_of(apart.min(2 * half_turn - apart), design.angular_sigma * step));
    }
}

std::vector<Image> LogGaborBank::amplitudes(const Image& image) const {
    const Eigen::Index size = image.rows();
    ComplexImage filtered = ComplexImage::Zero(padded_size_, padded_size_);
    filtered.topLeftCorner(size, size).real() = image;
    ComplexImage spectrum;
    transform_2d(filtered, spectrum, Direction::forward);

    std::vector<Image> amplitudes;
    ComplexImage response;

    for (const Image& angular : angular_) {
        Image& sum = amplitudes.emplace_back(Image::Zero(size, size));
        for (const Image& radial : radial_) {
            for (Eigen::Index i = 0; i < spectrum.size(); ++i)
                filtered(i) = spectrum(i) * (radial(i) * angular(i));
            transform_2d(filtered, response, Direction::inverse);
            for (Eigen::Index row = 0; row < size; ++row) {
                const std::complex<float>* values = &response(row, 0);
                float* sums = &sum(row, 0);
                for (Eigen::Index i = 0; i < size; ++i) {
                    sums[i] += std::sqrt(values[i].real() * values[i].real() +
                                         values[i].imag() * values[i].imag());
                }
            }
        }
    }
    return amplitudes;
}

}  // namespace loopscope
