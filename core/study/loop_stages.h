#pragma once

#include "core/mapping/session_links.h"
#include "core/pipeline/store/retrieval.h"
#include "core/reference/estimated_reference.h"

namespace loopscope {

/// The odometries that are known when the drives are opened, by their place in Study::drives().
using KnownOdometries = std::map<std::size_t, ScanOdometry>;

/// The cached stages from a run's best matches to the corrected trajectory: odometry, registration,
/// consistency and the pose graph. Any function may be called from several threads at once.
class LoopStages {
public:
    /// Only the read stage's values in `settings` are used.
    LoopStages(Retrieval retrieval, const DriveFacts& facts, ParameterValues settings,
               KnownOdometries known);

    /// Its poses are empty if a drive has no odometry, and its scans give none.
    std::shared_ptr<const JointOdometry> odometry(Job& job) const;

    /// The default method's loops, within each drive and between each two. The odometry must not be
    /// empty here, nor in check() and solve().
    std::shared_ptr<const ClosedLoops> find_loops(const ResolvedConfig& config, Job& job) const;

    /// Gives each best match of a run its verdict. They are the first candidates, in the order of
    /// their queries.
    std::shared_ptr<const ClosedLoops> check(const ResolvedConfig& config, Job& job) const;
    bool is_checked(const ResolvedConfig& config) const;

    /// Returns null if there are reference poses, or if a drive can have no odometry.
    std::shared_ptr<const EstimatedReference> estimate(const ResolvedConfig& config,
                                                       Job& job) const;
    std::shared_ptr<const EstimatedReference> cached_estimate(const ResolvedConfig& config) const;

    /// The loops have joint numbers. The odometry's own heading errors take the place of the
    /// options'.
    std::shared_ptr<const GraphSolution> solve(std::vector<GraphEdge> loops, GraphOptions options,
                                               Job& job) const;

    /// Runs `work` with a registrar of the scans under their joint numbers. It registers the same
    /// way whichever method is being judged.
    void with_registrar(const ResolvedConfig& config, Job& job,
                        const std::function<void(PairRegistrar&)>& work) const;

    ResolvedConfig finder_for(const ResolvedConfig& config) const {
        return {estimating_config(config), facts_};
    }

    const JointNumbers& numbers() const { return numbers_; }
    const std::vector<int>& session_sizes() const { return session_sizes_; }
    SessionLinks links(std::span<const GraphEdge> joint_loops) const {
        return {session_sizes_, joint_loops};
    }

private:
    std::vector<LoopCandidate> candidates_of(const Retrieval& retrieval,
                                             const ResolvedConfig& config, LoopSpan span,
                                             Job& job) const;
    std::vector<LoopCandidate> candidates_of_sessions(const ResolvedConfig& finder, Job& job) const;
    ClosedLoops close(const ResolvedConfig& config, std::vector<LoopCandidate> candidates,
                      Job& job) const;
    LoopLabels joint_labels(const ResolvedConfig& config) const;
    GraphSolver solver(Job& job) const;
    std::string check_key(const ResolvedConfig& config) const;

    Retrieval retrieval_;
    DriveFacts facts_;
    ParameterValues settings_;
    KnownOdometries known_;
    JointNumbers numbers_;
    std::vector<int> session_sizes_;
};

}  // namespace loopscope
