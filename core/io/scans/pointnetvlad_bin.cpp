
#include "core/io/scans/readers.h"

namespace loopscope {

Cloud read_pointnetvlad_bin(const ScanFile& file) {
    Cloud cloud = read_point_records({file.path}, PointLayout::of_floats(8));
    // Stored with all three axes of a z-down frame negated, which is a mirror image.
    for (Point& point : cloud)
        point = {-kSubmapScaleM * point.x, kSubmapScaleM * point.y, kSubmapScaleM * point.z};
    return cloud;
}

}  // namespace loopscope
