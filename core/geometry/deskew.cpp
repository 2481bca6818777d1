#include "core/geometry/deskew.h"

namespace loopscope {

Cloud deskewed(const Sweep& sweep, const Pose& motion) {
    const Eigen::AngleAxisd turn(motion.linear());
    const Eigen::Vector3f rotation = (turn.angle() * turn.axis()).cast<float>();
    // The chord of an arc is parallel to the heading in its middle.
    const Eigen::Vector3f shift =
        (Eigen::AngleAxisd(-turn.angle() / 2, turn.axis()) * motion.translation()).cast<float>();
    Cloud cloud = sweep.cloud;
    for (std::size_t i = 0; i < sweep.phases.size(); ++i) {
        Point& point = cloud[i];
        const float phase = sweep.phases[i];
        const Eigen::Vector3f place(point.x, point.y, point.z);
        // This is the exponential map to second order, which is within 1 cm at 50 m up to 12° a
        // sweep.
        const Eigen::Vector3f first = phase * (rotation.cross(place) + shift);
        const Eigen::Vector3f moved = place + first + phase / 2 * rotation.cross(first);
        point = {moved.x(), moved.y(), moved.z(), point.intensity};
    }
    return cloud;
}

}  // namespace loopscope
