#pragma once

#include "core/base/job.h"
#include "core/evaluation/protocol.h"
#include "core/registration/icp_3d.h"
#include "core/study/scan_store.h"

namespace loopscope {

/// What the sequence-wide stages work with. Within one drive, both readers are of that drive.
struct StageContext {
    const Setup& setup;
    const Method& method;
    const ScanStore::Reader& queries;
    const ScanStore::Reader& database;
    Job& job;
};

/// The keyframes, described and shortlisted. Lists run parallel to the schedule's.
struct Shortlists {
    Schedule schedule;
    std::vector<DescriptionPointer> queries;
    std::vector<DescriptionPointer> database;
    std::vector<std::vector<int>> entries;  // of the database, for each query, best first
    std::vector<Pose> given_poses;          // T_match_query, in an audit
    double time_ms = 0;
};

struct Ranking {
    std::vector<int>
        entries;  // the compared candidates, best first, then the rest of the shortlist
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

/// Throws InputError if none of the scans can be read.
std::vector<DescriptionPointer> describe_all(const ScanStore::Reader& reader,
                                             const std::vector<int>& scans,
                                             const std::string& activity, Job& job);

// Times are summed over all queries and threads.

Shortlists run_shortlist(const StageContext& context, Schedule schedule, bool within_one_drive);
Rankings run_compare(const StageContext& context, const Shortlists& shortlists);
PoseEstimates run_pose(const StageContext& context, const Shortlists& shortlists,
                       const Rankings& rankings);
PoseEstimates run_refine(const StageContext& context, const Shortlists& shortlists,
                         const Rankings& rankings, const PoseEstimates& coarse);

/// 3-D ICP between two prepared scans; the guess and the result are between their sensor
/// frames. The settings may say to ignore the guess.
IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const Settings& settings, const Job& job);

}  // namespace loopscope
