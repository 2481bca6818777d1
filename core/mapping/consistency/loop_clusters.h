#pragma once

#include <deque>
#include <map>
#include <vector>

#include "core/mapping/consistency/loop_candidate.h"
#include "core/mapping/consistency/step_chain.h"

namespace loopscope {

/// What the odometry climbed from a loop's match to its query, and the height that the loop undoes.
struct LoopHeights {
    double climb_m = 0;
    double error_m = 0;
};

/// Loops of neighbouring queries that agree with each other, as those along one revisited street
/// do. They are true or false together, so a cluster counts as one piece of evidence.
struct LoopCluster {
    /// The indices of its distinct loops and its anchors, in the order of their queries.
    std::vector<std::size_t> distinct;
    LoopHeights first_heights;
    bool has_anchor = false;

    /// The natural logarithm of the odds that it is true, before the trajectory is asked.
    double appearance() const;
};

/// The candidates, with the registered ones grouped into clusters.
class LoopClusters {
public:
    static constexpr std::size_t kNone = SIZE_MAX;

    /// Returns the candidate's index.
    std::size_t add(const LoopCandidate& candidate, const StepChain& chain);

    const LoopCandidate& candidate(std::size_t index) const { return candidates_[index]; }
    std::size_t candidates() const { return candidates_.size(); }

    /// It is kNone for a candidate that does not register.
    std::size_t cluster_of(std::size_t index) const { return cluster_of_[index]; }
    const LoopCluster& operator[](std::size_t cluster) const { return clusters_[cluster]; }
    std::size_t size() const { return clusters_.size(); }

    /// The indices of the candidates whose queries lie from `first` to `last`.
    std::vector<std::size_t> of_queries(int first, int last) const;

private:
    std::deque<LoopCandidate> candidates_;
    std::deque<std::size_t> cluster_of_;
    std::deque<LoopCluster> clusters_;
    std::multimap<int, std::size_t> by_query_;
};

/// Marks each candidate whose unregistered pose agrees roughly with that of one of the two before
/// or after it. Only those can start a cluster, so the others need not be registered at first.
std::vector<bool> find_supported(const StepChain& chain, std::span<const LoopCandidate> candidates);

}  // namespace loopscope
