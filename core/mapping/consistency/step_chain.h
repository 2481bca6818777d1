#pragma once

#include <deque>

#include "core/geometry/climb_filter.h"
#include "core/geometry/uncertain_step.h"
#include "core/mapping/consistency/place_scale.h"

namespace loopscope {

/// What a way through the odometry and the loops adds to a pose's error. An error is a small turn
/// about the world's origin and then a shift, so errors along a way simply add up.
struct WayErrors {
    /// The random walk in the plane, under a drift rate of 1.
    Matrix6 planar_walk = Matrix6::Zero();
    /// The random walk in height and tilt, the uncertain steps and the loops.
    Matrix6 fixed = Matrix6::Zero();
    /// What a unit of steady drift in heading, in scale and in height does. It cancels along a
    /// stretch that is followed backwards.
    Eigen::Matrix<double, 6, 3> steady = Eigen::Matrix<double, 6, 3>::Zero();
    double travel_m = 0;
    double climb_m = 0;  // This is the net height of the lifts, stairs and ramps on the way.
    int lost_steps = 0;
    int unguessed_steps = 0;  // These are the lost steps that have no guess either.
    int doubtful_steps = 0;

    /// The same errors after the stretch has been moved rigidly.
    WayErrors moved(const Pose& motion) const;

    /// Adds independent errors of the turn about `place`, and of the position there.
    void add_noise(const Eigen::Vector3d& place, const Vector6& deviations);

    WayErrors& operator+=(const WayErrors& other);
};

/// An odometry that grows step by step. It gives the errors of any stretch in constant time.
class StepChain {
public:
    /// The chain starts at the origin, turned as its first pose is.
    explicit StepChain(const Eigen::Matrix3d& R_world_first, PlaceScale scale = {});

    /// The odometry must not be empty.
    explicit StepChain(OdometryView odometry, PlaceScale scale = {});

    void add(const Pose& step, const UncertainStep& doubt);

    /// The same steps, each turned further to the left by this much for every metre.
    StepChain bent(double rad_per_m) const;

    const PlaceScale& scale() const { return scale_; }
    int size() const { return static_cast<int>(nodes_.size()); }
    const Pose& at(int pose) const { return nodes_[pose].T_world_pose; }
    Pose between(int from, int to) const { return at(from).inverse() * at(to); }

    WayErrors errors(int from, int to) const;

    double travel_m(int from, int to) const {
        return std::abs(nodes_[to].sums.travel_m - nodes_[from].sums.travel_m);
    }

    /// The travel, with each uncertain step as long as a stretch that drifts as much.
    double cost_m(int from, int to) const {
        return std::abs(nodes_[to].cost_m - nodes_[from].cost_m);
    }

    /// Lost steps cut the chain into segments, which only loops can place against each other.
    int segment_of(int pose) const { return nodes_[pose].sums.lost_steps; }
    bool is_cut_between(int from, int to) const { return segment_of(from) != segment_of(to); }

    /// The first and the last pose of the segment that are within this travel of the given one.
    std::pair<int, int> around(int pose, double reach_m) const;

private:
    struct Node {
        Pose T_world_pose;
        WayErrors sums;  // These are summed from the first pose.
        double cost_m = 0;
        UncertainStep doubt = {};
    };

    PlaceScale scale_;
    std::deque<Node> nodes_;
    ClimbFilter climbs_;
    double bend_rad_per_m_ = 0;
};

}  // namespace loopscope
