#include "core/mapping/consistency/loop_graph.h"

#include <queue>

namespace loopscope {
namespace {

constexpr double kJumpCostM = 10;  // A loop is about as uncertain as this much odometry.

}  // namespace

void LoopGraph::number_ends(std::size_t first) {
    for (std::size_t end = first; end < ends_.size(); ++end) jumps_[ends_[end].jump].end = end;
}

void LoopGraph::add(int query, int match, const Pose& T_match_query) {
    for (const Jump& jump :
         {Jump{match, query, T_match_query}, Jump{query, match, T_match_query.inverse()}}) {
        const auto end = ends_.insert(std::ranges::upper_bound(ends_, jump.from, {}, &End::pose),
                                      {jump.from, jumps_.size()});
        jumps_.push_back(jump);
        number_ends(end - ends_.begin());
    }
}

void LoopGraph::keep_loops(std::size_t count) {
    jumps_.resize(2 * count);
    std::erase_if(ends_, [&](const End& end) { return end.jump >= jumps_.size(); });
    number_ends(0);
}

double LoopGraph::travel_to_loop_m(int pose) const {
    const auto next = std::ranges::lower_bound(ends_, pose, {}, &End::pose);
    return std::min(next != ends_.end() ? chain_.cost_m(pose, next->pose) : HUGE_VAL,
                    next != ends_.begin() ? chain_.cost_m(pose, std::prev(next)->pose) : HUGE_VAL);
}

std::vector<std::size_t> LoopGraph::shortest_way(int from, int to) const {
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
    const auto drive = [&](int pose, std::size_t end, double cost_m, std::size_t parent) {
        if (end < ends_.size())
            reach(ends_[end].jump, cost_m + chain_.cost_m(pose, ends_[end].pose), parent);
    };
    const std::size_t next = std::ranges::lower_bound(ends_, from, {}, &End::pose) - ends_.begin();
    for (const std::size_t end : {next, next - 1}) drive(from, end, 0, kNone);

    double best_m = chain_.cost_m(from, to);
    std::size_t last = kNone;
    while (!queue.empty() && queue.top().first < best_m) {
        const auto [cost_m, node] = queue.top();
        queue.pop();
        if (cost_m > costs_m[node]) continue;
        const Jump& jump = jumps_[node];
        if (const double total_m = cost_m + chain_.cost_m(jump.from, to); total_m < best_m) {
            best_m = total_m;
            last = node;
        }
        reach(node ^ 1, cost_m + kJumpCostM, node);
        for (const std::size_t end : {jump.end + 1, jump.end - 1})
            drive(jump.from, end, cost_m, node);
    }
    std::vector<std::size_t> way;
    for (std::size_t node = last; node != kNone; node = parents[node]) {
        if (parents[node] == (node ^ 1)) way.push_back(node ^ 1);
    }
    std::ranges::reverse(way);
    return way;
}

Cycle LoopGraph::close(int query, int match, const std::optional<Pose>& T_match_query) const {
    // The way is laid out from the match. `placement` takes the present stretch of odometry there.
    Pose placement = Pose::Identity();
    WayErrors way;
    int pose = match;
    const auto drive_to = [&](int next) {
        way += chain_.errors(pose, next).moved(placement);
        return placement * chain_.at(next);
    };
    for (const std::size_t index : shortest_way(match, query)) {
        const Jump& jump = jumps_[index];
        const Pose take_off = drive_to(jump.from);
        const Pose landing = take_off * jump.T_from_to;
        way.add_noise(landing.translation(), loop_deviations_);
        pose = jump.to;
        placement = landing * chain_.at(pose).inverse();
    }
    const Pose predicted = drive_to(query);
    way.add_noise(predicted.translation(), loop_deviations_);  // This is the loop's own error.
    Cycle cycle{.T_match_query = chain_.at(match).inverse() * predicted,
                .way = way.moved(Pose(Eigen::Translation3d(-predicted.translation())))};
    if (!T_match_query) return cycle;
    const Pose claimed = chain_.at(match) * *T_match_query;
    const Eigen::Matrix3d turn = claimed.linear() * predicted.linear().transpose();
    cycle.error << rotation_vector_of(turning_upright(turn.col(2)).linear().transpose()).head<2>(),
        std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1)),
        claimed.translation() - predicted.translation();
    return cycle;
}

}  // namespace loopscope
