#include "core/methods/consensus/correlator.h"

#include <cmath>

#include "core/imaging/dot_products.h"

namespace loopscope::consensus {
namespace {

// The band drops the scan's broad outline, which follows the sensor and not the place.
constexpr float kFineSigmaCells = 0.5F;
constexpr float kCoarseSigmaCells = 2;
constexpr int kPeakRadiusCells = 3;

int signed_shift(int index, int size) {
    return 2 * index < size ? index : index - size;
}

int flat_argmax(const Image& values) {
    return argmax_of_row(values.reshaped<Eigen::RowMajor>(1, values.size()), 0);
}

}  // namespace

float Surface::runner_up() const {
    const auto size = static_cast<int>(values.rows());
    const int top = flat_argmax(values);
    Image rest = values;
    for (int i = -kPeakRadiusCells; i <= kPeakRadiusCells; ++i) {
        for (int j = -kPeakRadiusCells; j <= kPeakRadiusCells; ++j) {
            if (i * i + j * j <= kPeakRadiusCells * kPeakRadiusCells)
                rest((top / size + i + size) % size, (top % size + j + size) % size) = 0;
        }
    }
    return rest.maxCoeff();
}

Correlator::Correlator(const TopView& grid) : grid_(grid) {
    const int size = grid.size;
    band_ = Image::NullaryExpr(size, size / 2 + 1, [=](Eigen::Index row, Eigen::Index column) {
        const double cycles = std::hypot(signed_shift(static_cast<int>(row), size), column) / size;
        const auto gaussian = [&](double sigma) {
            return std::exp(-2 * std::pow(kPi * sigma * cycles, 2));
        };
        return static_cast<float>(gaussian(kFineSigmaCells) - gaussian(kCoarseSigmaCells));
    });
}

ComplexImage Correlator::spectrum_of(const Columns& columns) const {
    ComplexImage spectrum = half_spectrum(image_of(columns, grid_));
    spectrum *= band_;
    // Every column but the first, and the last at an even size, stands for its mirror image too.
    float energy = 2 * spectrum.abs2().sum() - spectrum.col(0).abs2().sum();
    if (grid_.size % 2 == 0) energy -= spectrum.rightCols(1).abs2().sum();
    spectrum *= 1 / std::sqrt(std::max(energy, 1e-12F));
    return spectrum;
}

Surface Correlator::correlate(const ComplexImage& query, const ComplexImage& match) const {
    Surface surface{image_from_half_spectrum(query.conjugate() * match, grid_.size)};
    const int top = flat_argmax(surface.values);
    surface.peak = surface.values(top);
    surface.peak_m = grid_.cell_m() * Eigen::Vector2i(signed_shift(top / grid_.size, grid_.size),
                                                      signed_shift(top % grid_.size, grid_.size))
                                          .cast<float>();
    return surface;
}

}  // namespace loopscope::consensus
