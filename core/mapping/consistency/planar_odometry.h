#pragma once

#include <span>
#include <vector>

#include "core/geometry/uncertain_step.h"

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

/// What the uncertain steps of a stretch add to its drift.
struct StepVariances {
    double shift_m2 = 0;
    PathMoments turns;  // Each step counts with the variance of its turn in place of a length.
};

/// The odometry from above, with a steady drift of its heading taken out. Lost steps cut it into
/// segments. Each has its own frame, and is laid on where the one before ends.
class PlanarOdometry {
public:
    /// `correction_rad_per_m` is added to the heading for each metre of travel.
    PlanarOdometry(OdometryView odometry, double correction_rad_per_m);

    /// The scan's position, and how far its heading has been corrected.
    PlanarMotion at(int scan) const {
        return {positions_[scan], correction_rad_per_m_ * travel_m(scan)};
    }
    double travel_m(int scan) const { return moments_[scan].length_m; }
    double travel_m(int from, int to) const { return std::abs(travel_m(to) - travel_m(from)); }
    PathMoments moments(int from, int to) const;
    StepVariances variances(int from, int to) const;

    /// The travel, with each uncertain step as long as a stretch that drifts as much.
    double cost_m(int from, int to) const { return std::abs(costs_m_[to] - costs_m_[from]); }

    int size() const { return static_cast<int>(positions_.size()); }
    int segment_of(int scan) const { return segments_[scan]; }
    bool is_cut_between(int from, int to) const { return segments_[from] != segments_[to]; }

private:
    double correction_rad_per_m_;
    std::vector<Eigen::Vector2d> positions_;
    std::vector<int> segments_;

    // These are summed from the first scan.
    std::vector<PathMoments> moments_;
    std::vector<StepVariances> variances_;
    std::vector<double> costs_m_;
};

}  // namespace loopscope
