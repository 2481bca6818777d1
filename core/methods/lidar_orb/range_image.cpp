#include "core/methods/lidar_orb/range_image.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/geometry/polar_points.h"
#include "core/imaging/filters.h"
#include "core/methods/lidar_orb/parameters.h"

namespace loopscope::lidar_orb {

RangeImage::RangeImage(const PreparedScan& scan, const ParameterValues& settings)
    : scan_(scan),
      pixel_deg_(360.0F / static_cast<float>(settings[kColumns])),
      bottom_deg_(-static_cast<float>(settings[kBottom])) {
    const int columns = settings[kColumns];
    const auto rows = std::lround((settings[kTop] - bottom_deg_) / pixel_deg_);
    points_.setConstant(rows, columns, -1);
    intensity_.setZero(rows, columns);
    const PolarPoints polar = to_polar(scan.cloud);
    for (int i = 0; i < std::ssize(scan.cloud); ++i) {
        const double row =
            (to_degrees(std::atan2(scan.cloud[i].z, polar.range_m[i])) - bottom_deg_) / pixel_deg_;
        if (row < 0 || row >= static_cast<double>(rows)) continue;
        int& shown =
            points_(static_cast<int>(row),
                    static_cast<int>(polar.turn[i] * static_cast<float>(columns)) % columns);
        if (shown < 0 || polar.range_m[i] < polar.range_m[shown]) shown = i;
    }

    std::vector<float> seen;
    for (Eigen::Index pixel = 0; pixel < points_.size(); ++pixel) {
        if (points_(pixel) >= 0)
            seen.push_back(intensity_(pixel) =
                               std::max(scan.cloud[points_(pixel)].intensity, 0.0F));
    }
    const float white = quantile(seen, 0.99);
    has_intensity_ = white > quantile(seen, 0.01);
    if (!has_intensity_) {
        intensity_.setZero();
        return;
    }
    intensity_ = intensity_.min(white) * (255 / white);

    // Returns lie closer along a beam than across the beams, so the rows are filled first.
    const auto most = static_cast<int>(settings[kFill] / pixel_deg_);
    for (Eigen::Index row = 0; row < rows; ++row) fill_gaps(row * columns, 1, columns, most / 2);
    for (int column = 0; column < columns; ++column) fill_gaps(column, columns, rows, most);
    intensity_ = gaussian_blur(intensity_, settings[kSmoothing]);
}

void RangeImage::fill_gaps(Eigen::Index first, Eigen::Index stride, Eigen::Index count, int most) {
    Eigen::Index last = -1;
    for (Eigen::Index next = 0; next < count; ++next) {
        const Eigen::Index to = first + next * stride;
        if (points_(to) < 0) continue;
        const Eigen::Index from = first + last * stride;
        for (Eigen::Index step = 1; last >= 0 && next - last <= most + 1 && last + step < next;
             ++step) {
            const float share = static_cast<float>(step) / static_cast<float>(next - last);
            intensity_(from + step * stride) = std::lerp(intensity_(from), intensity_(to), share);
            points_(from + step * stride) = points_(share < 0.5F ? from : to);
        }
        last = next;
    }
}

Image RangeImage::ranges_m() const {
    return points_.unaryExpr([&](int point) {
        return point < 0
                   ? -1
                   : std::hypot(scan_.cloud[point].x, scan_.cloud[point].y, scan_.cloud[point].z);
    });
}

Image RangeImage::mask(bool with_ground) const {
    const auto end =
        static_cast<int>(scan_.cloud.size() - (with_ground ? 0 : scan_.ground().size()));
    return (points_ >= 0 && points_ < end).cast<float>();
}

const Point* RangeImage::point_at(const Eigen::Vector2f& pixel) const {
    const int point = points_(std::clamp(std::lround(pixel.x()), 0L, points_.rows() - 1),
                              (std::lround(pixel.y()) + points_.cols()) % points_.cols());
    return point < 0 ? nullptr : &scan_.cloud[point];
}

Eigen::Vector2f RangeImage::degrees_at(const Eigen::Vector2f& pixel) const {
    return Eigen::Array2f(bottom_deg_, 0) + pixel_deg_ * (pixel.array() + 0.5F);
}

TraceImage RangeImage::with_axes(TraceImage image) const {
    image.rows = {{"elevation", "°"},
                  bottom_deg_,
                  bottom_deg_ + pixel_deg_ * static_cast<float>(points_.rows())};
    image.columns = {{"azimuth", "°"}, 0, 360};
    return image;
}

}  // namespace loopscope::lidar_orb
