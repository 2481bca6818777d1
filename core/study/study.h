#pragma once

#include <typeindex>

#include "core/pipeline/store/distance_matrix.h"
#include "core/study/loop_stages.h"
#include "core/study/pair_inspection.h"
#include "core/study/result.h"

namespace loopscope {

struct StudyOptions {
    CacheBudget budget;
    KnownOdometries odometries;
    /// One of those odometries is not yet checked against the scans, so all results are first
    /// looks.
    bool is_provisional = false;
    /// A Study of the same scans and keyframes may hand its stages on.
    std::shared_ptr<StageCache> stages = std::make_shared<StageCache>();
};

/// What the data check found.
struct DataWarnings {
    std::vector<std::string> problems;  // These make the figures meaningless.
    std::vector<std::string> advice;
};

/// A drive, an optional map drive, and the cached stages of every run on them. The window and the
/// command line both work through a Study. Any function may be called from several threads at once.
class Study {
public:
    /// Measures a few scans for the `auto` preset. Only the read stage's values in `settings` are
    /// used.
    Study(Drive drive, std::optional<Drive> map, const ParameterValues& settings, Job& job,
          StudyOptions options = {});

    const Drive& drive() const { return retrieval_.queries().drive(); }

    /// The drive that the matches come from: the map drives, joined into one, or else drive().
    const Drive& database_drive() const { return retrieval_.database().drive(); }
    bool has_map() const { return facts_.has_map; }

    /// Each map drive, and then drive(). This is the order of joint trajectories.
    std::vector<const Drive*> drives() const { return retrieval_.drives(); }

    bool has_trajectories() const {
        return drive().has_trajectory() && database_drive().has_trajectory();
    }
    bool is_simulated() const { return drive().simulated || database_drive().simulated; }
    bool is_provisional() const { return is_provisional_; }
    const ScanProfile& profile() const { return facts_.profile; }
    ScanKind scan_kind() const { return facts_.scan_kind(); }

    /// Every later result repeats these. They must be set before any run.
    void set_data_warnings(DataWarnings warnings) { data_warnings_ = std::move(warnings); }
    const DataWarnings& data_warnings() const { return data_warnings_; }

    /// The stages up to the method's poses. Tools such as the diagnosis read them too.
    const Retrieval& retrieval() const { return retrieval_; }

    /// The stages from there to the corrected trajectory.
    const LoopStages& loop_stages() const { return loop_stages_; }

    /// Fills in what the user did not choose from the preset and the defaults.
    ResolvedConfig resolve(const UserConfig& user_config) const { return {user_config, facts_}; }

    /// See Retrieval::model().
    ModelPointer model(const ResolvedConfig& config, Job& job) const {
        return retrieval_.model(config, job);
    }

    /// The given reference poses, or else those of the estimate if it is good enough to judge by.
    /// `estimate` may be null, and must otherwise outlive the result.
    ReferencePoses reference(const EstimatedReference* estimate) const;

    /// Says whether the model and the drive's comparisons are cached, and which estimated reference
    /// is. inspect() waits for none of them, so a pair is worth inspecting again when this changes.
    std::string readiness(const ResolvedConfig& config) const;

    /// Runs every stage that is not cached. `on_early` first gets a result without the poses, and
    /// then one without the consistency check, as far as those have to be computed.
    Result run(const ResolvedConfig& config, Job& job,
               const std::function<void(Result)>& on_early = {}) const;

    /// The same without the consistency check, for a tool that shows no verdicts.
    Result run_unchecked(const ResolvedConfig& config, Job& job) const {
        return run_stages(config, true, false, job, {});
    }

    /// Gives the same scores as run(), but skips the poses unless a gate or the judge needs them.
    /// Throws InputError if there are no figures to give.
    Result run_for_scores(const ResolvedConfig& config, Job& job) const;

    /// A run has relative scores only if its threshold is on them. This adds them to any other.
    void add_relative_scores(Result& result, Job& job) const;

    /// Describes, compares and aligns any two scans, with traces. They need not be keyframes.
    /// Throws UsageError if a scan does not exist.
    PairInspection inspect(const ResolvedConfig& config, int query, int match) const;

    /// The distances between keyframes, thinned evenly to at most `max_side` rows and columns.
    DistanceMatrix distance_matrix(const ResolvedConfig& config, int max_side, Job& job) const;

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
    Result run_stages(const ResolvedConfig& config, bool with_poses, bool with_check, Job& job,
                      const std::function<void(Result)>& on_early) const;
    void rescore_pair(const StageContext& context, PairInspection& pair) const;

    Retrieval retrieval_;
    DriveFacts facts_;
    LoopStages loop_stages_;
    bool is_provisional_;
    double reference_noise_m_;
    DataWarnings data_warnings_;
    std::mutex tool_caches_mutex_;
    std::map<std::type_index, std::shared_ptr<void>> tool_caches_;
};

/// Registers the pair in 3-D, starting from the method's estimate, or from identity if it gave
/// none.
IcpResult refine(const PairInspection& pair, const ResolvedConfig& config, const Job& job);

}  // namespace loopscope
