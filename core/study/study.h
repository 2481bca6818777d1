#pragma once

#include "core/study/diagnosis/diagnose.h"
#include "core/study/distance_matrix.h"
#include "core/study/pair_inspection.h"
#include "core/study/result.h"
#include "core/study/stages.h"

namespace loopscope {

/// A drive, perhaps with a map drive, and the cached stages of every run on it. The window and the
/// command line both work through it. All functions may be called from several threads at once.
class Study {
public:
    /// Measures the scans for the `auto` preset. Of `settings`, only the read stage's count.
    Study(Drive drive, std::optional<Drive> map, const Settings& settings, Job& job,
          const CacheBudget& budget = {});

    const Drive& drive() const { return queries_->drive(); }
    const Drive& database_drive() const { return database_->drive(); }
    bool has_map() const { return facts_.has_map; }
    bool is_simulated() const { return drive().simulated || database_drive().simulated; }
    const ScanProfile& profile() const { return facts_.profile; }
    std::size_t cached_scan_bytes() const { return queries_->cached_scan_bytes(); }

    Setup resolve(const Configuration& configuration) const { return {configuration, facts_}; }

    /// The method's model: from the file that the setup names, or else learnt from the scans of the
    /// map drive, or of the only drive. Results that the user brought count as one. Null for a
    /// method that needs none.
    ModelPointer model(const Setup& setup, Job& job);

    /// inspect() waits neither for the model nor for the drive's other comparisons. This counts how
    /// many of the two are ready, so a pair is worth inspecting again when it changes.
    int readiness(const Setup& setup);

    /// Computes the stages that are not cached. If the poses are among those, `on_ranked` gets the
    /// result without them first.
    Result run(const Setup& setup, Job& job, const std::function<void(Result)>& on_ranked = {});

    /// The same scores, without the poses unless a gate or the judging needs them.
    Result run_for_scores(const Setup& setup, Job& job);

    /// Why each failure of a finished run happened, at this threshold; or only that of one query.
    std::vector<Failure> diagnose(const Result& result, double threshold, Job& job,
                                  std::optional<int> only_query = {});

    /// Any two scans, keyframes or not, with traces. Throws UsageError for a scan that does not
    /// exist.
    PairInspection inspect(const Setup& setup, int query, int match);

    /// The distances between keyframes, thinned evenly to at most `most` on each side.
    DistanceMatrix distance_matrix(const Setup& setup, int most, Job& job);

private:
    Result run_stages(const Setup& setup, bool with_poses, Job& job,
                      const std::function<void(Result)>& on_ranked);
    Schedule schedule(const Setup& setup) const;
    StageContext context_for(const Setup& setup, const ModelPointer& model, Job& job) const;
    std::shared_ptr<const Shortlists> shortlists(const StageContext& context);
    std::shared_ptr<const Comparisons> comparisons(const StageContext& context,
                                                   const Shortlists& shortlists);
    void put_in_context(const StageContext& context, PairInspection& pair);

    std::shared_ptr<ScanStore> queries_;
    std::shared_ptr<ScanStore> database_;  // the same store within one drive
    DriveFacts facts_;

    // A few entries each, so that undo is instant. Shortlists pin their descriptors in memory.
    LruCache<std::string, Shortlists> shortlists_{3};
    EvidenceCache evidence_{5000};
    LruCache<std::string, Model> models_{8};
    LruCache<std::string, DistanceMatrix> matrices_{4};
    LruCache<std::string, Comparisons> comparisons_{16};
    LruCache<std::string, PoseEstimates> poses_{16};
    LruCache<std::string, PoseEstimates> refined_{16};
};

/// 3-D ICP from the method's estimate, or from identity if it gave none.
IcpResult refine(const PairInspection& pair, const Setup& setup, const Job& job);

}  // namespace loopscope
