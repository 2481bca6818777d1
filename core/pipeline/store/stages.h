#pragma once

#include "core/base/job.h"
#include "core/evaluation/protocol.h"
#include "core/pipeline/loop_registration.h"
#include "core/pipeline/store/scan_store.h"

// Each run_ function here applies one stage of the QueryPipeline to every keyframe of a drive, in
// parallel, and caches the outcome on disk. Times are summed over all queries and threads.

namespace loopscope {

struct Comparisons;

/// What every stage of one run needs. Without a map drive, both readers read the same drive.
struct StageContext {
    StageContext(const ResolvedConfig& resolved, const ModelPointer& model, ScanStore& query_store,
                 ScanStore& database_store, Job& work, std::string search = {});

    /// The comparisons that may be used to rank this query. There are none in an audit.
    std::span<const ComparedQuery> history(const Comparisons& comparisons, std::size_t query) const;

    /// A query's points: those of `disturbed_query` if that is set, and else the drive's own.
    std::shared_ptr<const PreparedScan> query_scan(int scan) const {
        return disturbed_query ? disturbed_query(scan) : queries.prepared(scan);
    }

    const ResolvedConfig& config;
    QueryPipeline pipeline;
    DiskCache* disk;       // This is null if the run is not cached on disk.
    std::string disk_key;  // It identifies the drives and the model.
    ScanStore::Reader queries;
    ScanStore::Reader database;
    Job& job;
    std::string search_name;  // It tells apart the searches between sessions of the same stores.

    /// Whoever sets this must also clear `disk`, since the cache keys do not cover it.
    std::function<std::shared_ptr<const PreparedScan>(int)> disturbed_query;
};

/// The described keyframes and their shortlists. The lists are in the order of the schedule's.
struct Shortlists {
    Schedule schedule;
    std::vector<DescribedScanPointer> queries;
    std::vector<DescribedScanPointer> database;
    std::vector<std::vector<int>> entries;  // Each query's database entries, best first.
    bool is_whole_database = false;         // The method has no index, so `entries` are empty.
    std::vector<Pose> given_poses;          // In an audit, the graph's own T_match_query.
    std::vector<std::string> warnings;
    double time_ms = 0;

    /// Every readable database entry that the protocol allows this query to match.
    std::vector<int> allowed_entries(std::size_t query) const;
};

struct Comparisons {
    std::vector<ComparedQuery> of_query;
    double time_ms = 0;

    /// The comparisons of this query and of all before it.
    std::span<const ComparedQuery> up_to(std::size_t query) const {
        return std::span(of_query).first(query + 1);
    }
};

/// Each ranking holds the compared candidates, best first, and then the rest of the shortlist.
struct Rankings {
    std::vector<Ranking> of_query;
    double time_ms = 0;
};

/// The pose of each query against its best match.
struct PoseEstimates {
    std::vector<std::optional<PoseEstimate>> of_query;
    std::vector<std::optional<FitQuality>> fits;  // This is empty until run_refine has run.
    double time_ms = 0;
};

/// A stage's key in the disk cache. It also tells which scans could be described.
std::string disk_key_of(const StageContext& context, const Shortlists& lists, Stage stage);

/// Describes these scans in parallel. Throws InputError if none of them can be read.
std::vector<DescribedScanPointer> describe_all(const ScanStore::Reader& reader,
                                               const std::vector<int>& scans,
                                               const std::string& activity, Job& job);

Shortlists run_shortlist(const StageContext& context, Schedule schedule, bool within_one_drive);

/// Makes the shortlists of keyframes that are already described.
void search_index(const StageContext& context, Shortlists& lists);

Comparisons run_compare(const StageContext& context, const Shortlists& shortlists);
Rankings run_rank(const StageContext& context, const Shortlists& shortlists,
                  const Comparisons& comparisons);
PoseEstimates run_pose(const StageContext& context, const Shortlists& shortlists,
                       const Rankings& rankings);
PoseEstimates run_refine(const StageContext& context, const Shortlists& shortlists,
                         const Rankings& rankings, const PoseEstimates& coarse);

}  // namespace loopscope
