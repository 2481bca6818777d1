#pragma once

#include "core/pipeline/store/retrieval.h"
#include "core/reference/estimated_reference.h"

namespace loopscope {

/// An odometry of each drive that is known when the drives are opened, with the map drive's first.
using KnownOdometries = std::array<std::optional<ScanOdometry>, 2>;

/// The cached stages from a run's best matches to the corrected trajectory: odometry, registration,
/// consistency and the pose graph. Any function may be called from several threads at once.
class LoopStages {
public:
    /// Only the read stage's values in `settings` are used.
    LoopStages(Retrieval retrieval, const DriveFacts& facts, ParameterValues settings,
               KnownOdometries known);

    /// Its poses are empty if a drive has no odometry, and its scans give none.
    std::shared_ptr<const JointOdometry> odometry(Job& job) const;

    /// The default method's loops, within each drive and between the two. The odometry must not be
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

private:
    std::vector<LoopCandidate> candidates_of(const Retrieval& retrieval,
                                             const ResolvedConfig& config, LoopSpan span,
                                             Job& job) const;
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
};

}  // namespace loopscope
