#include "core/imaging/filters.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

/// Resamples down the columns. `kernel` weighs a source row by its offset from the new row's
/// centre, and is zero beyond `reach`.
template <typename Kernel>
Image filter_down(const Image& image, Eigen::Index rows, double reach, const Kernel& kernel) {
    const double scale = static_cast<double>(image.rows()) / static_cast<double>(rows);
    Image filtered = Image::Zero(rows, image.cols());
    for (Eigen::Index row = 0; row < rows; ++row) {
        const double centre = (static_cast<double>(row) + 0.5) * scale - 0.5;
        float total = 0;
        for (auto source = std::lround(std::ceil(centre - reach));
             static_cast<double>(source) <= centre + reach; ++source) {
            const auto weight = static_cast<float>(kernel(static_cast<double>(source) - centre));
            filtered.row(row) += weight * image.row(std::clamp(source, 0L, image.rows() - 1));
            total += weight;
        }
        filtered.row(row) /= total;
    }
    return filtered;
}

Image resize_down(const Image& image, int rows) {
    const double reach = std::max(1.0, static_cast<double>(image.rows()) / rows);
    return filter_down(image, rows, reach, [=](double offset) { return reach - std::abs(offset); });
}

Image blur_down(const Image& image, double sigma_px) {
    return filter_down(image, image.rows(), std::ceil(3 * sigma_px), [=](double offset) {
        return std::exp(-0.5 * std::pow(offset / sigma_px, 2));
    });
}

}  // namespace

Image resize(const Image& image, int rows, int columns) {
    if (image.rows() == rows && image.cols() == columns) return image;
    return resize_down(resize_down(image, rows).transpose(), columns).transpose();
}

Image blur_along_rows(const Image& image, double sigma_px) {
    return blur_down(image.transpose(), sigma_px).transpose();
}

Image gaussian_blur(const Image& image, double sigma_px) {
    if (sigma_px <= 0) return image;
    return blur_along_rows(blur_down(image, sigma_px), sigma_px);
}

}  // namespace loopscope
