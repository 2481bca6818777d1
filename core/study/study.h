#pragma once

#include <mutex>
#include <typeindex>

#include "core/study/distance_matrix.h"
#include "core/study/estimated_reference.h"
#include "core/study/pair_inspection.h"
#include "core/study/result.h"
#include "core/study/stages.h"

namespace loopscope {

/// A drive, an optional map drive, and the cached stages of every run on them. The window and the
/// command line both work through a Study. Any function may be called from several threads at once.
class Study {
public:
    /// Measures a few scans for the `auto` preset. Only the read stage's values in `settings` are
    /// used.
    Study(Drive drive, std::optional<Drive> map, const ParameterValues& settings, Job& job,
          const CacheBudget& budget = {});

    const Drive& drive() const { return queries_->drive(); }

    /// The drive that the matches come from: the map drive if there is one, and else drive().
    const Drive& database_drive() const { return database_->drive(); }
    bool has_map() const { return facts_.has_map; }

    /// The map drive if there is one, and then drive(). This is the order of joint trajectories.
    std::vector<const Drive*> drives() const;

    const JointOdometry& joint_odometry() const { return odometry_; }
    bool is_simulated() const { return drive().simulated || database_drive().simulated; }
    const ScanProfile& profile() const { return facts_.profile; }
    std::size_t cached_scan_bytes() const { return queries_->cached_scan_bytes(); }

    /// Fills in what the user did not choose from the preset and the defaults.
    ResolvedConfig resolve(const UserConfig& user_config) const { return {user_config, facts_}; }

    /// Loads the method's model from its file, or trains it on the database drive if no file is
    /// set. External results count as a model. Returns null for a method that needs none.
    ModelPointer model(const ResolvedConfig& config, Job& job);

    /// Counts how many of the model, the drive's comparisons and the estimated reference are
    /// cached. inspect() waits for none of them, so a pair is worth inspecting again when this
    /// number changes.
    int readiness(const ResolvedConfig& config);

    /// Runs every stage that is not cached. If the poses have to be computed, `on_ranked` first
    /// gets an early result without them.
    Result run(const ResolvedConfig& config, Job& job,
               const std::function<void(Result)>& on_ranked = {});

    /// Gives the same scores as run(), but skips the poses unless a gate or the judge needs them.
    /// Throws InputError if there are no figures to give.
    Result run_for_scores(const ResolvedConfig& config, Job& job);

    /// Corrects the odometry by its confirmed loops, or returns the cached outcome. Returns null if
    /// there are reference poses, or if a drive has no trajectory.
    std::shared_ptr<const EstimatedReference> estimated_reference(const ResolvedConfig& config,
                                                                  Job& job);

    /// The default method's loops between the queries and the database, checked. The drives must
    /// have trajectories.
    CheckedLoops find_loops(const ResolvedConfig& config, Job& job);

    /// With a map drive, the confirmed loops within each drive that has odometry. They are numbered
    /// as the joint odometry is.
    std::vector<LoopCandidate> own_loops(const ResolvedConfig& config, Job& job);

    /// See sample_meetings(). Both drives must have reference poses.
    std::shared_ptr<const std::vector<LoopCandidate>> sampled_meetings(const ResolvedConfig& config,
                                                                       Job& job);

    /// Describes, compares and aligns any two scans, with traces. They need not be keyframes.
    /// Throws UsageError if a scan does not exist.
    PairInspection inspect(const ResolvedConfig& config, int query, int match);

    /// The distances between keyframes, thinned evenly to at most `max_side` rows and columns.
    DistanceMatrix distance_matrix(const ResolvedConfig& config, int max_side, Job& job);

    // Tools such as the diagnosis read a run's cached stages through these.
    StageContext context_for(const ResolvedConfig& config, const ModelPointer& model,
                             Job& job) const;
    std::shared_ptr<const Shortlists> shortlists(const StageContext& context);
    std::shared_ptr<const Comparisons> comparisons(const StageContext& context,
                                                   const Shortlists& shortlists);

    /// A tool's own cache for these drives. It is made on first use, and lives as long as the
    /// Study.
    template <typename Cache>
    Cache& tool_cache() {
        const std::lock_guard lock(tool_caches_mutex_);
        std::shared_ptr<void>& cache = tool_caches_[typeid(Cache)];
        if (!cache) cache = std::make_shared<Cache>();
        return *static_cast<Cache*>(cache.get());
    }

private:
    /// One of two drives on its own, with any reference poses hidden from the judge.
    Study(const std::shared_ptr<ScanStore>& store, const DriveFacts& facts);

    /// Loops that are known to be true, and that anchor the check of this run's own.
    std::vector<LoopCandidate> anchors_for(const ResolvedConfig& config,
                                           const EstimatedReference* estimate, Job& job);

    Result run_stages(const ResolvedConfig& config, bool with_poses, bool with_check, Job& job,
                      const std::function<void(Result)>& on_ranked);
    std::shared_ptr<const PoseEstimates> poses(const StageContext& context,
                                               const Shortlists& shortlists,
                                               const Rankings& rankings);
    std::vector<LoopCandidate> registered(const StageContext& context, const Shortlists& shortlists,
                                          const Rankings& rankings,
                                          std::span<const LoopCandidate> anchors);

    std::shared_ptr<const EstimatedReference> cached_estimate(const ResolvedConfig& config);

    const Drive* map_drive() const { return has_map() ? &database_drive() : nullptr; }
    Schedule schedule(const ResolvedConfig& config) const;
    void rescore_pair(const StageContext& context, PairInspection& pair);

    std::shared_ptr<ScanStore> queries_;
    std::shared_ptr<ScanStore> database_;  // This is the same store if there is no map drive.
    DriveFacts facts_;
    JointOdometry odometry_;
    std::array<std::unique_ptr<Study>, 2>
        sessions_;  // These give own_loops(), the map drive's first.

    // Each cache holds a few entries, so that undo is instant. Shortlists keep their descriptors
    // in memory, so fewer of those are held.
    LruCache<std::string, Shortlists> shortlists_{3};
    LruCache<std::string, Model> models_{8};
    LruCache<std::string, DistanceMatrix> matrices_{4};
    LruCache<std::string, Comparisons> comparisons_{16};
    LruCache<std::string, PoseEstimates> poses_{16};
    LruCache<std::string, PoseEstimates> refined_{16};
    LruCache<std::string, std::vector<LoopCandidate>> registered_{16};
    LruCache<std::string, CheckedLoops> checked_{16};
    LruCache<std::string, EstimatedReference> estimates_{4};

    std::mutex tool_caches_mutex_;
    std::map<std::type_index, std::shared_ptr<void>> tool_caches_;
};

/// Registers the pair in 3-D, starting from the method's estimate, or from identity if it gave
/// none.
IcpResult refine(const PairInspection& pair, const ResolvedConfig& config, const Job& job);

}  // namespace loopscope
