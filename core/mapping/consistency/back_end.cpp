#include "core/mapping/consistency/back_end.h"

#include <utility>

#include "core/mapping/consistency/segment_link.h"

namespace loopscope {
namespace {

// A cluster is confirmed if the natural logarithm of the odds that it is true exceeds this: 20
// to 1.
constexpr double kConfirmationLogOdds = 3;

// A short cluster has little evidence of its own. It must be among the 90 % of true loops that
// agree best.
constexpr std::size_t kLongClusterLoops = 10;
constexpr double kShortClusterChiSquared = 6.25;

constexpr double kLinearTurnDeg = 15;  // Up to this drift of the heading, errors add up linearly.

// Where a pose is known less well than this, another reading of the drive may put it elsewhere,
// and a lone loop may be a look-alike just down the road.
// Only the strongest clusters are weighed in such readings, so that the cost does not grow.
constexpr double kUncontestedDeviationM = 1.5;
constexpr std::size_t kClustersWeighed = 40;
constexpr std::size_t kMinSeedLoops = 3;
constexpr std::size_t kMinLinkLoops = 8;

// A loop whose scans fit in several ways is confirmed only where the trajectory pins its pose down.
constexpr double kPinnedDeviationM = 0.8;
constexpr double kPinnedOffsetM = 1;
constexpr double kPinnedTurnDeg = 2.5;
// It supports others only if it is the best of those fits, and the next is out of the question.
constexpr double kSupportingPeakShare = 0.95;
constexpr double kSupportingDeviations = 4;

// A confirmed loop joins the graph if none ends this near, or if the way round is this long.
constexpr double kGraphSpacingM = 15;
constexpr double kLongWayM = 100;

// How far an unregistered pose may be off, as standard deviations.
constexpr double kEstimateDeviationM = 1;
constexpr double kEstimateDeviationRad = to_radians(4);
constexpr double kUnknownOffsetM = 6;

// The height creeps by about this share of the travel, and by far more in the worst case.
constexpr double kMatchedCreepRate = 0.004;
constexpr double kUnmatchedCreepRate = 0.01;
constexpr double kWorstCreepRate = 0.03;
constexpr double kStoreyDeviations = 3;
constexpr double kImpossibleDeviations = 6;
constexpr double kMinImpossibleTiltDeg = 15;

Vector6 loop_deviations_for(const BackEndOptions& options) {
    const double turn_rad = to_radians(is_planar(options.kind) ? 0.6 : 0.4);
    const double shift_m = options.kind == ScanKind::image ? 0.25 : 0.15;
    return {turn_rad, turn_rad, turn_rad, shift_m, shift_m, shift_m};
}

}  // namespace

BackEnd::BackEnd(OdometryView odometry, const BackEndOptions& options)
    : options_(options),
      graph_(StepChain(odometry, place_scale_of(options.kind)), loop_deviations_for(options)),
      belief_(options.is_matched, place_scale_of(options.kind)) {}

void BackEnd::add_step(const Pose& step, const UncertainStep& doubt) {
    graph_.chain().add(step, doubt);
}

std::size_t BackEnd::add_candidate(const LoopCandidate& candidate) {
    const std::size_t index = clusters_.add(candidate, chain());
    if (candidate.registers()) new_loops_.insert(index);
    if (candidate.is_distinct() || (candidate.is_anchor && candidate.registers()))
        changed_clusters_.insert(clusters_.cluster_of(index));
    return index;
}

std::optional<Drift> BackEnd::drift() const {
    return confirmations_.empty() ? std::nullopt : std::optional(belief_.likeliest());
}

Cycle BackEnd::predict(int query, int match) const {
    Cycle cycle = graph_.close(query, match);
    belief_.correct(cycle, chain().at(match));
    cycle.error.setZero();
    return cycle;
}

Cycle BackEnd::close(const LoopCandidate& candidate) const {
    Cycle cycle = graph_.close(candidate.query, candidate.match, candidate.T_match_query());
    belief_.correct(cycle, chain().at(candidate.match));
    if (is_planar(options_.kind) || !candidate.registers())
        cycle.error[0] = cycle.error[1] = cycle.error[5] = 0;
    if (candidate.registers()) return cycle;
    const std::optional<PoseEstimate>& pose = candidate.estimate;
    const double open_m = pose && pose->has_translation ? kEstimateDeviationM : kUnknownOffsetM;
    cycle.way.add_noise(Eigen::Vector3d::Zero(),
                        {0, 0, pose ? kEstimateDeviationRad : kPi, open_m, open_m, 0});
    if (!pose) cycle.error[2] = 0;
    return cycle;
}

bool BackEnd::rules_out(const Cycle& cycle) const {
    if (cycle.is_open()) return false;
    return belief_.rules_out(cycle) ||
           std::abs(cycle.height_m()) >
               std::max(kStoreyM / 2,
                        kImpossibleDeviations * cycle.height_deviation_m(kWorstCreepRate)) ||
           cycle.tilt_deg() >
               kMinImpossibleTiltDeg + kImpossibleDeviations * cycle.tilt_deviation_deg();
}

bool BackEnd::joins_storeys(const Cycle& cycle) const {
    if (cycle.way.unguessed_steps > 0) return false;
    const double creep_rate = options_.is_matched ? kMatchedCreepRate : kUnmatchedCreepRate;
    return cycle.undoes_climb() ||
           (options_.may_have_storeys &&
            std::abs(cycle.height_m()) >
                std::max(kStoreyM, kStoreyDeviations * cycle.height_deviation_m(creep_rate)));
}

BackEnd::Obstacle BackEnd::obstacle_in(const LoopCandidate& loop, const Cycle& cycle) const {
    if (!belief_.rules_out(cycle) && joins_storeys(cycle)) return Obstacle::storeys;
    if (rules_out(cycle)) return Obstacle::ruled_out;
    return is_of_one_pass(loop) ? Obstacle::same_pass : Obstacle::none;
}

/// A path that has come back is far longer than the straight line between its ends.
bool BackEnd::is_of_one_pass(const LoopCandidate& loop) const {
    return !chain().is_cut_between(loop.match, loop.query) &&
           chain().travel_m(loop.match, loop.query) <=
               2 * chain().between(loop.match, loop.query).translation().norm();
}

/// Tests the end of the cluster that needs the least odometry.
BackEnd::ClusterTest BackEnd::test_cluster(std::size_t cluster) const {
    const LoopCluster& own = clusters_[cluster];
    const LoopCandidate* loop = &candidate(own.distinct.front());
    ClusterTest test{close(*loop)};
    if (own.distinct.size() > 1) {
        const LoopCandidate& last = candidate(own.distinct.back());
        const Cycle of_last = close(last);
        if (std::tuple(is_of_one_pass(last), of_last.way.lost_steps, of_last.way.travel_m) <
            std::tuple(is_of_one_pass(*loop), test.cycle.way.lost_steps, test.cycle.way.travel_m)) {
            test.cycle = of_last;
            loop = &last;
        }
    }
    test.log_odds = own.appearance() + belief_.evidence_of(test.cycle);
    if (own.has_anchor) return test;
    test.obstacle = obstacle_in(*loop, test.cycle);
    if (test.obstacle != Obstacle::none) return test;
    if (test.cycle.is_open()) {
        if (own.distinct.size() < kMinSeedLoops) test.obstacle = Obstacle::unlinked;
    } else if (test.log_odds < kConfirmationLogOdds ||
               (own.distinct.size() == 1 &&
                deviation_m(test.cycle) > kUncontestedDeviationM * chain().scale().of_offsets) ||
               (own.distinct.size() < kLongClusterLoops &&
                test.cycle.planar_chi_squared(belief_.likeliest_with(test.cycle)) >
                    kShortClusterChiSquared)) {
        test.obstacle = Obstacle::too_weak;
    }
    return test;
}

void BackEnd::add_to_graph(std::span<const std::size_t> loops) {
    for (const std::size_t index : loops) {
        const LoopCandidate& loop = candidate(index);
        const auto is_far = [&] {
            const WayErrors way = graph_.close(loop.query, loop.match).way;
            return way.lost_steps > 0 || way.travel_m > kLongWayM * chain().scale().of_travel;
        };
        if (graph_.travel_to_loop_m(loop.query) >= kGraphSpacingM * chain().scale().of_travel ||
            is_far())
            graph_.add(loop.query, loop.match, loop.T_match_query());
    }
}

BackEnd::Reading BackEnd::read_from(std::size_t seed, std::span<const std::size_t> others) {
    const std::size_t loops_before = graph_.loops();
    const DriftBelief belief_before = belief_;
    Reading reading;
    const auto accept = [&](std::size_t cluster, const ClusterTest& test) {
        const std::vector<std::size_t>& loops = clusters_[cluster].distinct;
        reading.log_odds += test.log_odds;
        reading.loops.insert(reading.loops.end(), loops.begin(), loops.end());
        belief_.update(test.cycle);
        for (const std::size_t index : {loops.front(), loops[loops.size() / 2], loops.back()})
            graph_.add(candidate(index).query, candidate(index).match,
                       candidate(index).T_match_query());
    };
    const ClusterTest of_seed = test_cluster(seed);
    // What needs no link between the segments says nothing of a link.
    std::vector<std::size_t> weighed(others.begin(), others.end());
    std::erase_if(weighed, [&](std::size_t other) {
        return other == seed || confirmed_clusters_.contains(other) ||
               (of_seed.cycle.is_open() && !test_cluster(other).cycle.is_open());
    });
    accept(seed, of_seed);
    for (const std::size_t other : weighed) {
        const ClusterTest test = test_cluster(other);
        if (test.obstacle == Obstacle::ruled_out) reading.contradicted.push_back(other);
        if (test.obstacle == Obstacle::none && !test.cycle.is_open()) accept(other, test);
    }
    graph_.keep_loops(loops_before);
    belief_ = belief_before;
    return reading;
}

bool BackEnd::has_support(const Reading& reading, const ClusterTest& test) const {
    if (!test.cycle.is_open()) return true;
    // A guess at the lost step that proves right stands in for some of the loops.
    return (reading.loops.size() >= kMinLinkLoops || test.log_odds >= kConfirmationLogOdds) &&
           is_matched_where_paths_meet(chain(), clusters_, reading.loops);
}

bool BackEnd::decide_cluster(std::size_t cluster, std::span<const std::size_t> strongest) {
    ClusterTest test = test_cluster(cluster);
    if (test.obstacle == Obstacle::none && !clusters_[cluster].has_anchor &&
        deviation_m(test.cycle) > kUncontestedDeviationM * chain().scale().of_offsets) {
        const Reading own = read_from(cluster, strongest);
        const auto contests = [&](std::size_t other) {
            const ClusterTest of_other = test_cluster(other);
            if (of_other.obstacle != Obstacle::none) return false;
            const Reading reading = read_from(other, strongest);
            // A reading that the scans do not bear out is no match for one that they do.
            return reading.log_odds > own.log_odds - kConfirmationLogOdds &&
                   (!of_other.cycle.is_open() ||
                    is_matched_where_paths_meet(chain(), clusters_, reading.loops));
        };
        test.obstacle = !has_support(own, test)                           ? Obstacle::unlinked
                        : std::ranges::any_of(own.contradicted, contests) ? Obstacle::contested
                                                                          : Obstacle::none;
    }
    obstacles_[cluster] = test.obstacle;
    if (test.obstacle != Obstacle::none) return false;
    // The user's loop may contradict the odometry, which says nothing of its drift.
    if (!rules_out(test.cycle)) belief_.update(test.cycle);
    confirmed_clusters_[cluster] = Confirmation::of(test.cycle);
    add_to_graph(clusters_[cluster].distinct);
    return true;
}

/// A heavy steady drift bends the path further than errors that simply add up can follow. So the
/// first loops of an unchecked odometry are also tried on a chain with their drift taken out.
bool BackEnd::decide_unbent(std::size_t cluster, std::span<const std::size_t> strongest) {
    if (options_.is_matched || graph_.loops() > 0 || clusters_[cluster].has_anchor ||
        clusters_[cluster].distinct.size() < kLongClusterLoops)
        return false;
    // Bending takes time with the length of the drive, so a cluster is tried again only once it has
    // grown.
    const std::size_t size = clusters_[cluster].distinct.size();
    if (std::exchange(unbent_sizes_[cluster], size) == size) return false;
    const Cycle cycle = test_cluster(cluster).cycle;
    if (cycle.is_open() || cycle.turn_deg() < kLinearTurnDeg) return false;
    const double rad_per_m = cycle.error[2] / cycle.way.travel_m;
    LoopGraph as_given =
        std::exchange(graph_, {chain().bent(rad_per_m), loop_deviations_for(options_)});
    belief_.follow_bend(rad_per_m);
    if (decide_cluster(cluster, strongest)) return true;
    graph_ = std::move(as_given);
    belief_.follow_bend(-rad_per_m);
    return false;
}

bool BackEnd::pins(const Cycle& cycle) const {
    return deviation_m(cycle) <= kPinnedDeviationM * chain().scale().of_offsets;
}

bool BackEnd::is_pinned(const LoopCandidate& loop, const Cycle& cycle) const {
    return pins(cycle) && cycle.offset_m() <= kPinnedOffsetM * chain().scale().of_offsets &&
           cycle.turn_deg() <= kPinnedTurnDeg && std::abs(cycle.height_m()) <= kPinnedOffsetM &&
           obstacle_in(loop, cycle) == Obstacle::none;
}

void BackEnd::confirm(std::size_t index, const Confirmation& confirmation) {
    confirmations_[index] = confirmation;
    newly_confirmed_.push_back(index);
}

/// Returns whether the loop is now confirmed.
bool BackEnd::decide_alone(std::size_t index) {
    const LoopCandidate& loop = candidate(index);
    const auto of_cluster = confirmed_clusters_.find(clusters_.cluster_of(index));
    const bool is_carried = of_cluster != confirmed_clusters_.end();
    if (loop.is_distinct() && !is_carried) return false;
    const Cycle cycle = close(loop);
    if (loop.is_anchor || loop.is_distinct()) {
        // A cluster may lead up a ramp, so each of its loops must still fit.
        if (!loop.is_anchor && obstacle_in(loop, cycle) != Obstacle::none) return false;
        confirm(index, of_cluster->second);
        add_to_graph({&index, 1});
        return true;
    }
    if (!is_pinned(loop, cycle)) return false;
    const SecondPeak& peak = loop.registration->second_peak;
    const bool supports_others =
        peak.share <= kSupportingPeakShare &&
        peak.shift_m >= cycle.offset_m() + kSupportingDeviations * deviation_m(cycle);
    if (confirmations_.empty() && !supports_others) return false;
    confirm(index, Confirmation::of(cycle));
    if (supports_others) add_to_graph({&index, 1});
    return true;
}

/// All that has changed, and as many of those that have waited longest as the options allow.
std::vector<std::size_t> BackEnd::take_due(std::set<std::size_t>& changed,
                                           std::deque<std::size_t>& waiting) const {
    std::erase_if(waiting, [&](std::size_t one) { return changed.contains(one); });
    for (std::size_t tried = 0; tried < options_.max_retried && !waiting.empty(); ++tried) {
        changed.insert(waiting.front());
        waiting.pop_front();
    }
    std::vector<std::size_t> due(changed.begin(), changed.end());
    changed.clear();
    return due;
}

std::vector<std::size_t> BackEnd::settle(const Job& job) {
    std::vector<std::size_t> clusters = take_due(changed_clusters_, waiting_clusters_);
    std::vector<std::size_t> loops = take_due(new_loops_, waiting_loops_);
    std::erase_if(clusters, [&](std::size_t one) { return confirmed_clusters_.contains(one); });
    std::ranges::stable_sort(clusters, std::greater(), [&](std::size_t one) {
        return std::pair(clusters_[one].has_anchor, clusters_[one].distinct.size());
    });
    for (std::size_t before = SIZE_MAX; std::exchange(before, graph_.loops()) != graph_.loops();) {
        std::vector<std::size_t> strongest = clusters;
        strongest.resize(std::min(strongest.size(), kClustersWeighed));
        std::erase_if(clusters, [&](std::size_t cluster) {
            job.throw_if_cancelled();
            if (!decide_unbent(cluster, strongest) && !decide_cluster(cluster, strongest))
                return obstacles_[cluster] == Obstacle::same_pass;
            for (const std::size_t index : clusters_[cluster].distinct) {
                if (!is_confirmed(index)) decide_alone(index);
            }
            return true;
        });
        std::erase_if(loops, [&](std::size_t index) {
            job.throw_if_cancelled();
            return is_confirmed(index) || decide_alone(index);
        });
        // What a loop pins down may lie before it, so the next pass goes the other way.
        std::ranges::reverse(loops);
    }
    std::erase_if(clusters,
                  [&](std::size_t one) { return obstacles_[one] == Obstacle::ruled_out; });
    std::erase_if(loops, [&](std::size_t index) { return candidate(index).is_distinct(); });
    waiting_clusters_.insert(waiting_clusters_.end(), clusters.begin(), clusters.end());
    waiting_loops_.insert(waiting_loops_.end(), loops.begin(), loops.end());
    return std::exchange(newly_confirmed_, {});
}

int BackEnd::count_contradicted(const LoopCandidate& loop) const {
    BackEnd other = *this;
    other.graph_.keep_loops(0);
    other.graph_.add(loop.query, loop.match, loop.T_match_query());
    return static_cast<int>(std::ranges::count_if(confirmations_, [&](const auto& confirmed) {
        return other.rules_out(other.close(candidate(confirmed.first)));
    }));
}

}  // namespace loopscope
