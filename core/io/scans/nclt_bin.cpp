
#include "core/io/scans/readers.h"

namespace loopscope {

Cloud read_nclt_bin(const ScanFile& file) {
    PointLayout layout;
    layout.add("x", 'u', 2)
        .add("y", 'u', 2)
        .add("z", 'u', 2)
        .add("intensity", 'u', 1)
        .add("laser", 'u', 1);
    const auto metres = [](float stored) { return (stored - 20'000) / 200; };
    Cloud cloud = read_point_records({file.path}, layout);
    for (Point& point : cloud)  // stored as forward, right, down
        point = {metres(point.x), -metres(point.y), -metres(point.z), point.intensity};
    return cloud;
}

}  // namespace loopscope
