#pragma once

#include <span>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope {

/// A scan as methods see it: in the level frame, with its ground points set apart.
struct PreparedScan {
    Cloud cloud;  // the structure first, then what thinning left out of it, then the ground
    std::size_t structure_size = 0;
    std::size_t thinned_size = 0;
    Pose T_level_sensor = Pose::Identity();

    // Which scan it is, for a method whose results were computed elsewhere.
    int number = 0;
    bool of_map = false;

    std::span<const Point> structure() const { return std::span(cloud).first(structure_size); }
    std::span<const Point> ground() const {
        return std::span(cloud).subspan(structure_size + thinned_size);
    }
    std::size_t bytes() const { return sizeof(*this) + cloud.capacity() * sizeof(Point); }
};

/// `up` is the vertical in the scan's frame, for levelling by pose or by extrinsic. If the points
/// were moved after they were recorded, `T_scan_sensor` says where the sensor stood, since the line
/// fit follows the ground outwards from there.
PreparedScan prepare_scan(Cloud cloud, const ParameterValues& settings,
                          const Eigen::Vector3d& up = Eigen::Vector3d::UnitZ(),
                          const std::optional<Pose>& T_scan_sensor = {});

/// The unthinned structure; where the ground was kept, less what lies within 0.5 m of its fitted
/// plane.
Cloud above_ground(const PreparedScan& scan);

}  // namespace loopscope
