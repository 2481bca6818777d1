#include "core/methods/disco/spectrum.h"

#include <cmath>

#include "core/geometry/pose.h"
#include "core/methods/disco/polar_input.h"

namespace loopscope::disco {

namespace {

int sectors_of(const ComplexImage& half) {
    return 2 * static_cast<int>(half.cols() - 1);
}

}  // namespace

Image kept_band(std::string_view signature, int sectors) {
    if (signature == "all") return Image::Ones(kRings, sectors);
    const int reach = signature == "256" ? 8 : 16;
    return Image::NullaryExpr(kRings, sectors, [&](Eigen::Index row, Eigen::Index column) {
        // The high-pass band is the same square about the highest frequency, and so lies in the
        // four corners.
        const auto is_near = [&](Eigen::Index index, int size) {
            return (index + reach + (signature == "high-pass" ? 0 : size / 2)) % size <
                   Eigen::Index{2} * reach;
        };
        return is_near(row, kRings) && is_near(column, sectors) ? 1.0F : 0.0F;
    });
}

Image centred_magnitudes(const ComplexImage& half) {
    const int sectors = sectors_of(half);
    const Image stored = (half.abs2() / (kRings * sectors)).sqrt();
    return Image::NullaryExpr(kRings, sectors, [&](Eigen::Index row, Eigen::Index column) {
        // A real image has |F(u, v)| = |F(−u, −v)|, and only v ≥ 0 is stored.
        const Eigen::Index u = row - kRings / 2;
        const Eigen::Index v = column - sectors / 2;
        return stored(((v < 0 ? -u : u) + kRings) % kRings, std::abs(v));
    });
}

std::vector<float> signature_of(const Image& magnitudes, const Image& band, bool unit_length) {
    const float scale = unit_length ? 1 / std::max((magnitudes * band).matrix().norm(), 1e-12F) : 1;
    std::vector<float> signature;
    for (Eigen::Index i = 0; i < band.size(); ++i) {
        if (band(i) > 0) signature.push_back(scale * magnitudes(i));
    }
    return signature;
}

std::vector<float> yaw_distribution(const ComplexImage& query, const ComplexImage& match,
                                    float gain) {
    const int sectors = sectors_of(query);
    const ComplexImage cross = query.conjugate() * match;
    const Image magnitude = cross.abs2().sqrt();
    const Image correlation =
        image_from_half_spectrum(
            cross * (magnitude + kWhiteningFloor * magnitude.mean() + 1e-12F).inverse(), sectors)
            .abs() /
        (kRings * sectors);
    const Eigen::ArrayXf logits = gain * correlation.colwise().sum();
    Eigen::ArrayXf odds = (logits - logits.maxCoeff()).max(-60).exp();
    odds /= odds.sum();
    return {odds.begin(), odds.end()};
}

std::vector<float> correlation_by_yaw(const ComplexImage& query, const ComplexImage& match) {
    const int sectors = sectors_of(query);
    // By Parseval's theorem. The last column stands once in the whole spectrum, and the others
    // twice.
    const auto energy = [](const ComplexImage& half) {
        return 2 * half.rightCols(half.cols() - 1).abs2().sum() - half.rightCols(1).abs2().sum();
    };
    ComplexImage cross = (query.conjugate() * match).colwise().sum();
    cross(0) = 0;
    const Image correlation = rows_from_spectra(cross, sectors) /
                              (std::sqrt(energy(query)) * std::sqrt(energy(match)) + 1e-12F);
    return {correlation.data(), correlation.data() + sectors};
}

double expected_yaw_deg(const std::vector<float>& distribution) {
    const auto sectors = static_cast<int>(distribution.size());
    std::complex<double> mean = 0;
    for (int shift = 0; shift < sectors; ++shift)
        mean += std::polar<double>(distribution[shift], 2 * kPi * shift / sectors);
    return to_degrees(std::arg(mean));
}

}  // namespace loopscope::disco
