#include "core/mapping/consistency/loop_graph.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace loopscope {
namespace {

// The standard deviations of a registered loop.
constexpr double kLoopDeviationM = 0.25;
constexpr double kLoopDeviationRad = to_radians(0.6);

constexpr double kJumpCostM = 10;  // A loop is about as uncertain as this much odometry.
constexpr double kRandomWalkLengthM = 100;

const Eigen::Matrix2d kQuarterTurn = Eigen::Rotation2Dd(kPi / 2).toRotationMatrix();

/// The covariance at `end` from independent heading errors of unit variance a metre along a path.
Eigen::Matrix3d heading_covariance(const PathMoments& path, const Eigen::Vector2d& end) {
    const PathMoments about_end = path.moved({-end});
    const Eigen::Vector2d lever = -(kQuarterTurn * about_end.first);
    Eigen::Matrix3d covariance;
    covariance << kQuarterTurn * about_end.second * kQuarterTurn.transpose(), lever,
        lever.transpose(), path.length_m;
    return covariance;
}

}  // namespace

double CycleError::chi_squared(double drift_rate) const {
    return is_open ? 0 : error.dot(covariance(drift_rate).inverse() * error);
}

void LoopGraph::add(const PlanarLoop& loop) {
    const std::size_t first = jumps_.size();
    jumps_.push_back({loop.match, loop.query, loop.match_to_query, first + 1});
    jumps_.push_back({loop.query, loop.match, loop.match_to_query.inverse(), first});
    end_of_jump_.emplace_back(ends_.emplace(loop.match, first));
    end_of_jump_.emplace_back(ends_.emplace(loop.query, first + 1));
}

std::vector<const LoopGraph::Jump*> LoopGraph::shortest_way(int from, int to) const {
    // The nodes are the starts of the jumps.
    constexpr std::size_t kNone = SIZE_MAX;
    std::vector<double> costs_m(jumps_.size(), HUGE_VAL);
    std::vector<std::size_t> parents(jumps_.size(), kNone);
    using Visit = std::pair<double, std::size_t>;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
    const auto reach = [&](std::size_t node, double cost_m, std::size_t parent) {
        if (cost_m >= costs_m[node]) return;
        costs_m[node] = cost_m;
        parents[node] = parent;
        queue.emplace(cost_m, node);
    };
    const auto drive = [&](int scan, Ends::const_iterator end, double cost_m, std::size_t parent) {
        reach(end->second, cost_m + odometry_.cost_m(scan, end->first), parent);
    };
    const auto next = ends_.lower_bound(from);
    if (next != ends_.end()) drive(from, next, 0, kNone);
    if (next != ends_.begin()) drive(from, std::prev(next), 0, kNone);

    double best_m = odometry_.cost_m(from, to);
    std::size_t last = kNone;
    while (!queue.empty() && queue.top().first < best_m) {
        const auto [cost_m, node] = queue.top();
        queue.pop();
        if (cost_m > costs_m[node]) continue;
        const Jump& jump = jumps_[node];
        if (const double total_m = cost_m + odometry_.cost_m(jump.from, to); total_m < best_m) {
            best_m = total_m;
            last = node;
        }
        reach(jump.reverse, cost_m + kJumpCostM, node);
        const auto end = end_of_jump_[node];
        if (std::next(end) != ends_.end()) drive(jump.from, std::next(end), cost_m, node);
        if (end != ends_.begin()) drive(jump.from, std::prev(end), cost_m, node);
    }

    std::vector<const Jump*> way;
    for (std::size_t node = last; node != kNone; node = parents[node]) {
        if (parents[node] == jumps_[node].reverse) way.push_back(&jumps_[parents[node]]);
    }
    std::ranges::reverse(way);
    return way;
}

CycleError LoopGraph::test(const PlanarLoop& loop) const {
    // The way is laid out from the match. `placement` takes the present stretch of odometry there.
    PlanarMotion placement = odometry_.at(loop.match).inverse();
    PathMoments driven;
    PathMoments
        signed_driven;  // A steady drift cancels along a stretch that is followed backwards.
    PathMoments jumped;
    StepVariances uncertain;
    bool is_open = false;
    Eigen::Vector2d displacement = Eigen::Vector2d::Zero();
    int scan = loop.match;
    const auto drive_to = [&](int next) {
        const PathMoments stretch = odometry_.moments(scan, next).moved(placement);
        driven.add(stretch);
        signed_driven.add(stretch, next > scan ? 1 : -1);
        const StepVariances variances = odometry_.variances(scan, next);
        uncertain.shift_m2 += variances.shift_m2;
        uncertain.turns.add(variances.turns.moved(placement));
        is_open |= odometry_.is_cut_between(scan, next);
        displacement +=
            placement.rotation() * (odometry_.at(next).shift - odometry_.at(scan).shift);
        return placement * odometry_.at(next);
    };
    for (const Jump* jump : shortest_way(loop.match, loop.query)) {
        const PlanarMotion landing = drive_to(jump->from) * jump->motion;
        jumped.add(PathMoments{1}.moved(landing));
        scan = jump->to;
        placement = landing * odometry_.at(scan).inverse();
    }
    const PlanarMotion predicted = drive_to(loop.query);
    jumped.add(PathMoments{1}.moved(predicted));  // This is the tested loop's own error.

    CycleError cycle{.travel_m = driven.length_m, .is_open = is_open};
    cycle.error << loop.match_to_query.shift - predicted.shift,
        std::remainder(loop.match_to_query.turn_rad - predicted.turn_rad, 2 * kPi);
    const Eigen::Matrix3d in_plane = Eigen::Vector3d(1, 1, 0).asDiagonal();
    Eigen::Vector3d steady;
    steady << -(kQuarterTurn * signed_driven.moved({-predicted.shift}).first),
        signed_driven.length_m;
    steady /= kSteadyDriftLengthM;
    const Eigen::Vector3d scale(displacement.x(), displacement.y(), 0);
    cycle.drift_covariance = kRandomWalkLengthM * driven.length_m * in_plane +
                             heading_covariance(driven, predicted.shift) / kRandomWalkLengthM +
                             steady * steady.transpose() + scale * scale.transpose();
    cycle.loop_covariance =
        kLoopDeviationM * kLoopDeviationM * jumped.length_m * in_plane +
        kLoopDeviationRad * kLoopDeviationRad * heading_covariance(jumped, predicted.shift) +
        uncertain.shift_m2 * in_plane + heading_covariance(uncertain.turns, predicted.shift);
    return cycle;
}

}  // namespace loopscope
