#include "core/methods/consensus/correlator.h"

#include <cmath>

#include "core/imaging/dot_products.h"
#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {
namespace {

int signed_shift(int index, int size) {
    return 2 * index < size ? index : index - size;
}

/// The real and imaginary parts side by side, which the compiler vectorises far better.
Eigen::Map<Image> parts_of(ComplexImage& spectrum) {
    return {reinterpret_cast<float*>(spectrum.data()), spectrum.rows(), 2 * spectrum.cols()};
}

}  // namespace

float Surface::runner_up() const {
    const auto size = static_cast<int>(values.rows());
    const int top = peak_cell;
    Image rest = values;
    for (int i = -kPeakRadiusCells; i <= kPeakRadiusCells; ++i) {
        for (int j = -kPeakRadiusCells; j <= kPeakRadiusCells; ++j) {
            if (i * i + j * j <= kPeakRadiusCells * kPeakRadiusCells)
                rest((top / size + i + size) % size, (top % size + j + size) % size) = 0;
        }
    }
    return rest.maxCoeff();
}

float Surface::peak_within(float cells) const {
    const auto size = static_cast<int>(values.rows());
    const int reach = std::min(static_cast<int>(cells), size / 2);
    float highest = -1;
    for (int i = -reach; i <= reach; ++i) {
        const int across =
            std::min(reach, static_cast<int>(std::sqrt(cells * cells - static_cast<float>(i * i))));
        const auto row = values.row(i < 0 ? i + size : i);
        highest = std::max(highest, row.head(across + 1).maxCoeff());
        if (across > 0) highest = std::max(highest, row.tail(across).maxCoeff());
    }
    return highest;
}

Correlator::Correlator(const TopView& grid) : grid_(grid) {
    const int size = grid.size;
    band_ =
        Image::NullaryExpr(size, 2 * (size / 2 + 1), [=](Eigen::Index row, Eigen::Index column) {
            const double cycles =
                std::hypot(signed_shift(static_cast<int>(row), size), column / 2) / size;
            const auto gaussian = [&](double sigma) {
                return std::exp(-2 * std::pow(kPi * sigma * cycles, 2));
            };
            return static_cast<float>(gaussian(kFineSigmaCells) - gaussian(kCoarseSigmaCells));
        });
}

ComplexImage Correlator::spectrum_of(const Columns& columns) const {
    ComplexImage spectrum = half_spectrum(image_of(columns, grid_));
    Eigen::Map<Image> parts = parts_of(spectrum);
    parts *= band_;
    // Every column but the first, and the last at an even size, stands for its mirror image too.
    float energy = 2 * parts.square().sum() - parts.leftCols<2>().square().sum();
    if (grid_.size % 2 == 0) energy -= parts.rightCols<2>().square().sum();
    parts *= 1 / std::sqrt(std::max(energy, 1e-12F));
    return spectrum;
}

Surface Correlator::correlate(const ComplexImage& query, const ComplexImage& match,
                              bool is_turned) const {
    // The conjugate spectrum is that of the image turned by 180° about its first cell.
    ComplexImage products =
        is_turned ? ComplexImage(query * match) : ComplexImage(query.conjugate() * match);
    Surface surface{image_from_half_spectrum(std::move(products), grid_.size)};
    const int top = surface.peak_cell = argmax_of(surface.values);
    surface.peak = surface.values(top);
    surface.peak_m = grid_.cell_m() * Eigen::Vector2i(signed_shift(top / grid_.size, grid_.size),
                                                      signed_shift(top % grid_.size, grid_.size))
                                          .cast<float>();
    // That is one cell off a turn about the centre.
    if (is_turned) surface.peak_m.array() += grid_.cell_m();
    return surface;
}

}  // namespace loopscope::consensus
