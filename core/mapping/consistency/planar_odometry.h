#pragma once

#include <span>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// A rigid motion in the world's x-y plane.
struct PlanarMotion {
    Eigen::Vector2d shift = Eigen::Vector2d::Zero();
    double turn_rad = 0;

    Eigen::Matrix2d rotation() const { return Eigen::Rotation2Dd(turn_rad).toRotationMatrix(); }
    PlanarMotion operator*(const PlanarMotion& other) const {
        return {shift + rotation() * other.shift, turn_rad + other.turn_rad};
    }
    PlanarMotion inverse() const { return {-(rotation().transpose() * shift), -turn_rad}; }
};

/// What a loop measures between two scans, along the odometry's own world axes. The turn is 0 if
/// the odometry's headings are right. So it does not matter how the sensor is mounted.
struct PlanarLoop {
    int query = 0;
    int match = 0;
    PlanarMotion match_to_query;
    double height_change_m = 0;
};

PlanarLoop to_planar_loop(std::span<const Pose> odometry, int query, int match,
                          const Pose& T_match_query);

/// Sums over the travel ds along a stretch of path p: ∫ds, ∫p ds and ∫p pᵀ ds.
struct PathMoments {
    double length_m = 0;
    Eigen::Vector2d first = Eigen::Vector2d::Zero();
    Eigen::Matrix2d second = Eigen::Matrix2d::Zero();

    PathMoments moved(const PlanarMotion& motion) const;
    void add(const PathMoments& other, double sign = 1);
};

/// The odometry from above, with a steady drift of its heading taken out.
class PlanarOdometry {
public:
    /// `correction_rad_per_m` is added to the heading for each metre of travel.
    PlanarOdometry(std::span<const Pose> odometry, double correction_rad_per_m);

    /// The scan's position, and how far its heading has been corrected.
    PlanarMotion at(int scan) const {
        return {positions_[scan], correction_rad_per_m_ * travel_m(scan)};
    }
    double travel_m(int scan) const { return moments_[scan].length_m; }
    double travel_m(int from, int to) const { return std::abs(travel_m(to) - travel_m(from)); }
    PathMoments moments(int from, int to) const;

private:
    double correction_rad_per_m_;
    std::vector<Eigen::Vector2d> positions_;
    std::vector<PathMoments> moments_;  // These are summed from the first scan.
};

}  // namespace loopscope
