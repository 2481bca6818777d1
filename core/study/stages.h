#pragma once

#include "core/base/job.h"
#include "core/evaluation/protocol.h"
#include "core/registration/icp_3d.h"
#include "core/study/scan_store.h"

namespace loopscope {

struct Comparisons;

/// What the stages work with. Within one drive, both readers are of that drive.
struct StageContext {
    StageContext(const Setup& resolved, const ModelPointer& model, ScanStore& query_store,
                 ScanStore& database_store, Job& work);

    /// What a query is ranked in the light of; nothing in an audit.
    std::span<const ComparedQuery> so_far(const Comparisons& comparisons, std::size_t query) const;

    const Setup& setup;
    std::unique_ptr<const Method> method;
    DiskCache* disk;       // null if this run is not kept for later ones
    std::string disk_key;  // names the drives and the model
    ScanStore::Reader queries;
    ScanStore::Reader database;
    Job& job;
};

/// The keyframes, described and shortlisted. Lists run parallel to the schedule's.
struct Shortlists {
    Schedule schedule;
    std::vector<DescriptionPointer> queries;
    std::vector<DescriptionPointer> database;
    std::vector<std::vector<int>> entries;  // of the database, for each query, best first
    bool is_whole_database = false;         // the method has no index, so `entries` are empty
    std::vector<Pose> given_poses;          // T_match_query, in an audit
    double time_ms = 0;
};

struct Comparisons {
    std::vector<ComparedQuery> of_query;
    double time_ms = 0;

    /// What Method::in_context may know when it scores a pair of this query.
    std::span<const ComparedQuery> up_to(std::size_t query) const {
        return std::span(of_query).first(query + 1);
    }
};

struct Ranking {
    std::vector<int> entries;  // the candidates, best first, then the rest of the shortlist
    Comparison best;
};

struct Rankings {
    std::vector<Ranking> of_query;
    double time_ms = 0;
};

struct PoseEstimates {
    std::vector<std::optional<PoseEstimate>> of_query;
    std::vector<std::optional<FitQuality>> fits;  // empty unless verified
    double time_ms = 0;
};

/// Of a setup that learns: from the file that it names, or else from the scans.
ModelPointer make_model(const Setup& setup, const TrainingScans& scans, Job& job);

/// Throws InputError if none of the scans can be read.
std::vector<DescriptionPointer> describe_all(const ScanStore::Reader& reader,
                                             const std::vector<int>& scans,
                                             const std::string& activity, Job& job);

/// The query against every readable entry that the protocol allows it.
std::vector<Candidate> compare_with_all(const StageContext& context, const Shortlists& shortlists,
                                        std::size_t query);

/// Keeps every candidate of a shortlist, as an audit must: one that the method would never match
/// gets the greatest distance.
ComparedQuery all_listed(std::vector<Candidate> candidates, const Setup& setup);

/// Recall@N and Recall@1% look further down the ranking than the method itself does.
int ranking_depth(int database_size);

/// Scores the candidates of the last query in `so_far`, and puts them in order. With no `so_far`,
/// as in an audit, each pair stands alone.
Ranking rank_candidates(const Method& method, std::span<const ComparedQuery> so_far,
                        std::vector<Candidate> candidates);

// Times are summed over all queries and threads.

Shortlists run_shortlist(const StageContext& context, Schedule schedule, bool within_one_drive);
Comparisons run_compare(const StageContext& context, const Shortlists& shortlists);
Rankings run_rank(const StageContext& context, const Shortlists& shortlists,
                  const Comparisons& comparisons);
PoseEstimates run_pose(const StageContext& context, const Shortlists& shortlists,
                       const Rankings& rankings);
PoseEstimates run_refine(const StageContext& context, const Shortlists& shortlists,
                         const Rankings& rankings, const PoseEstimates& coarse);

/// 3-D ICP between two prepared scans; the guess and the result are between their sensor
/// frames. The settings may say to ignore the guess.
IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const Settings& settings, const Job& job);

/// Refines the pose, or leaves it where ICP does not converge.
FitQuality verify_pose(const PreparedScan& query, const PreparedScan& match,
                       std::optional<PoseEstimate>& pose, const Settings& settings, const Job& job);

}  // namespace loopscope
