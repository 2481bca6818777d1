#pragma once

#include <map>

#include "core/mapping/consistency/planar_odometry.h"

namespace loopscope {

/// How far a loop is from what the trajectory predicts, and how uncertain that prediction is.
struct CycleError {
    Eigen::Vector3d error =
        Eigen::Vector3d::Zero();  // It holds x and y in metres, and the turn in radians.
    double travel_m = 0;          // This is the odometry that the prediction rests on.

    /// No odometry and no trusted loop joins the two scans, so the error means nothing.
    bool is_open = false;

    Eigen::Matrix3d drift_covariance =
        Eigen::Matrix3d::Zero();  // It scales with the square of the drift rate.

    /// This comes from the loops and the uncertain steps along the way.
    Eigen::Matrix3d loop_covariance = Eigen::Matrix3d::Zero();

    double offset_m() const { return error.head<2>().norm(); }
    double turn_deg() const { return std::abs(to_degrees(error.z())); }
    Eigen::Matrix3d covariance(double drift_rate) const {
        return drift_rate * drift_rate * drift_covariance + loop_covariance;
    }

    double position_deviation_m(double drift_rate) const {
        return is_open ? HUGE_VAL
                       : std::sqrt(covariance(drift_rate).topLeftCorner<2, 2>().trace() / 2);
    }

    /// The squared Mahalanobis distance, which is χ² with three degrees of freedom for a true loop.
    double chi_squared(double drift_rate) const;
};

/// Under a drift rate r, 100 m of travel give these standard deviations: 100 r metres and r radians
/// as random walks, and a scale error of r. An unknown steady drift adds r radians over this
/// length.
constexpr double kSteadyDriftLengthM = 300;

/// The odometry with the loops that are trusted so far. A pose is predicted along the shortest way
/// through both (Olson's Dijkstra projection), which needs no optimisation and never overstates
/// what is known.
class LoopGraph {
public:
    /// The odometry must outlive the graph.
    explicit LoopGraph(const PlanarOdometry& odometry) : odometry_(odometry) {}

    void add(const PlanarLoop& loop);
    CycleError test(const PlanarLoop& loop) const;

private:
    /// One direction of a loop.
    struct Jump {
        int from = 0;
        int to = 0;
        PlanarMotion motion;
        std::size_t reverse = 0;  // This is the index of the other direction.
    };
    using Ends = std::multimap<int, std::size_t>;

    std::vector<const Jump*> shortest_way(int from, int to) const;

    const PlanarOdometry& odometry_;
    std::vector<Jump> jumps_;
    Ends ends_;  // It finds the jumps by the scan that they start from.
    std::vector<Ends::const_iterator> end_of_jump_;
};

}  // namespace loopscope
