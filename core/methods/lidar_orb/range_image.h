#pragma once

#include "core/base/parameter.h"
#include "core/methods/trace.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope::lidar_orb {

/// A whole scan as the sensor saw it, with rows from the lowest elevation up and columns from +x
/// towards +y. Each pixel shows its nearest return.
class RangeImage {
public:
    RangeImage(const PreparedScan& scan, const ParameterValues& settings);

    /// Grey levels 0 … 255, of which the brightest 1 % are clipped. Gaps are interpolated.
    const Image& intensity() const { return intensity_; }
    bool has_intensity() const { return has_intensity_; }

    /// The range of each pixel's point, and −1 where there is none.
    Image ranges_m() const;

    /// This is 1 where a pixel has a point, less the ground if that is not wanted, and else 0.
    Image mask(bool with_ground) const;

    /// The point at a row and column. In a gap it is that of the nearest return. Null if there is
    /// none.
    const Point* point_at(const Eigen::Vector2f& pixel) const;

    /// The elevation and azimuth of a row and column.
    Eigen::Vector2f degrees_at(const Eigen::Vector2f& pixel) const;
    TraceImage with_axes(TraceImage image) const;

private:
    /// Fills the gaps of up to `most` pixels among `count` of them that lie `stride` apart.
    void fill_gaps(Eigen::Index first, Eigen::Index stride, Eigen::Index count, int most);

    const PreparedScan& scan_;
    float pixel_deg_;
    float bottom_deg_;
    Eigen::Array<int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> points_;  // −1 for none
    Image intensity_;
    bool has_intensity_ = false;
};

}  // namespace loopscope::lidar_orb
