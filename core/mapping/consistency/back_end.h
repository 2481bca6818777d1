#pragma once

#include <deque>
#include <set>

#include "core/base/job.h"
#include "core/evaluation/consistency_verdict.h"
#include "core/geometry/scan_kind.h"
#include "core/mapping/consistency/drift_belief.h"
#include "core/mapping/consistency/loop_clusters.h"
#include "core/mapping/consistency/loop_graph.h"

namespace loopscope {

struct BackEndOptions {
    /// The steps have been checked against the scans, so they hold no gross error unawares.
    bool is_matched = true;
    /// A loop between planar scans measures no height and no tilt.
    ScanKind kind = ScanKind::cloud;
    /// A place under a roof may have another just like it above.
    bool may_have_storeys = true;
    /// Each call of settle() tries at most this many of the older undecided loops again. A limit
    /// keeps the cost of a call flat.
    std::size_t max_retried = SIZE_MAX;
};

/// Takes steps and candidates as they come, and decides which loops the trajectory bears out. A
/// confirmed loop stays confirmed. The Study and the Detector both use it, for one session or for
/// several. docs/mend-a-map.md gives the method.
class BackEnd {
public:
    /// The odometry must have at least its first pose, which tells which way is up.
    BackEnd(OdometryView odometry, const BackEndOptions& options);

    /// Adds the next pose. A session's start, a gap and a lost track are all lost steps.
    void add_step(const Pose& step, const UncertainStep& doubt = {});

    /// Returns the candidate's index. Its poses must have been added.
    std::size_t add_candidate(const LoopCandidate& candidate);

    /// Confirms what the evidence now allows, the strongest first. Returns the indices of those
    /// candidates.
    std::vector<std::size_t> settle(const Job& job);

    std::size_t candidates() const { return clusters_.candidates(); }
    const LoopCandidate& candidate(std::size_t index) const { return clusters_.candidate(index); }
    bool is_confirmed(std::size_t index) const { return confirmations_.contains(index); }

    ConsistencyVerdict verdict(std::size_t index) const;

    /// What the odometry and the confirmed loops say of a pair.
    Cycle predict(int query, int match) const;

    /// The same, with the error of the candidate's pose.
    Cycle close(const LoopCandidate& candidate) const;

    /// No drift explains the cycle.
    bool rules_out(const Cycle& cycle) const;

    /// How many confirmed loops would be ruled out if this one had come first.
    int count_contradicted(const LoopCandidate& loop) const;

    /// This is empty until a loop is confirmed.
    std::optional<Drift> drift() const;

    /// How well the position is known, under the likeliest drift.
    double deviation_m(const Cycle& cycle) const {
        return cycle.position_deviation_m(belief_.likeliest());
    }

    /// The position is known so well that a loop needs no distinct fit.
    bool pins(const Cycle& cycle) const;

    const StepChain& chain() const { return graph_.chain(); }
    const BackEndOptions& options() const { return options_; }

private:
    /// What stands between a cluster and its confirmation.
    enum class Obstacle { none, ruled_out, same_pass, storeys, unlinked, too_weak, contested };

    struct ClusterTest {
        Cycle cycle;
        double log_odds = 0;
        Obstacle obstacle = Obstacle::none;
    };

    /// A cluster taken for true, with the undecided ones that then follow.
    struct Reading {
        double log_odds = 0;
        std::vector<std::size_t> loops;
        std::vector<std::size_t> contradicted;  // These are clusters.
    };

    /// The few numbers of the cycle that a loop was confirmed by.
    struct Confirmation {
        double offset_m = 0;
        double turn_deg = 0;
        double height_m = 0;
        double travel_m = 0;
        bool is_open = false;

        static Confirmation of(const Cycle& cycle);
        std::string demand() const;
    };

    Obstacle obstacle_in(const LoopCandidate& loop, const Cycle& cycle) const;
    bool is_of_one_pass(const LoopCandidate& loop) const;
    bool joins_storeys(const Cycle& cycle) const;
    ClusterTest test_cluster(std::size_t cluster) const;
    Reading read_from(std::size_t seed, std::span<const std::size_t> others);
    bool has_support(const Reading& reading, const ClusterTest& test) const;
    bool decide_cluster(std::size_t cluster, std::span<const std::size_t> strongest);
    bool decide_unbent(std::size_t cluster, std::span<const std::size_t> strongest);
    bool is_pinned(const LoopCandidate& loop, const Cycle& cycle) const;
    bool decide_alone(std::size_t index);
    void add_to_graph(std::span<const std::size_t> loops);
    void confirm(std::size_t index, const Confirmation& confirmation);
    std::vector<std::size_t> take_due(std::set<std::size_t>& changed,
                                      std::deque<std::size_t>& waiting) const;
    ConsistencyVerdict verdict_unregistered(const LoopCandidate& loop) const;
    ConsistencyVerdict objection(Obstacle obstacle, const Cycle& cycle) const;

    BackEndOptions options_;
    LoopGraph graph_;
    DriftBelief belief_;
    LoopClusters clusters_;

    std::map<std::size_t, Confirmation> confirmations_;  // This is keyed by candidate.
    std::map<std::size_t, Confirmation> confirmed_clusters_;
    std::map<std::size_t, Obstacle> obstacles_;        // These are of the clusters when last tried.
    std::map<std::size_t, std::size_t> unbent_sizes_;  // So are these.
    std::vector<std::size_t> newly_confirmed_;

    // Clusters, and loops that are not distinct, which are yet to be tried or may be tried again.
    std::set<std::size_t> changed_clusters_;
    std::deque<std::size_t> waiting_clusters_;
    std::set<std::size_t> new_loops_;
    std::deque<std::size_t> waiting_loops_;
};

/// "about 0.5 %".
std::string describe_drift(const Drift& drift);

}  // namespace loopscope
