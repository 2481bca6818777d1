#pragma once

#include <optional>

#include "core/geometry/cloud.h"

namespace loopscope {

/// The plane normal · p + height = 0, in the sensor's frame.
struct GroundPlane {
    Eigen::Vector3d normal;  // of unit length, upwards
    double height_m = 0;     // of the sensor above it

    double tilt_deg() const;

    /// Negative below the plane.
    double rise_m(const Point& point) const {
        return normal.dot(Eigen::Vector3d(point.x, point.y, point.z)) + height_m;
    }

    /// The least rotation that makes the plane level.
    Pose T_level_sensor() const;
};

/// Fits the ground near the sensor; none if no near-level plane carries enough of the scene.
std::optional<GroundPlane> fit_ground_plane(const Cloud& cloud);

/// Whether there is a plane, and the scene stands on it and does not hang from it.
bool carries(const std::optional<GroundPlane>& ground, const Cloud& cloud);

}  // namespace loopscope
