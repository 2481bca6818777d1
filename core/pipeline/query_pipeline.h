#pragma once

#include "core/config/resolved_config.h"
#include "core/evaluation/loop.h"

namespace loopscope {

/// One scan after the describe stage.
struct DescribedScan {
    DescriptorPointer descriptor;  // This is null if the scan could not be read.
    std::string failure;           // It then says why.
    Pose T_level_sensor = Pose::Identity();
    std::size_t dropped_points = 0;
    double time_ms = 0;  // The time taken to preprocess and describe the scan.
};

using DescribedScanPointer = std::shared_ptr<const DescribedScan>;

/// Fetches a scan's points. It is called only if a stage needs more than the descriptor.
using ScanLoader = std::function<std::shared_ptr<const PreparedScan>()>;

/// A query's database entries in order, and the comparison with the best one.
struct Ranking {
    std::vector<int> entries;
    Comparison best;

    /// The distances of the leading entries, as far as those were compared.
    std::vector<double> distances;

    /// The other entries whose distances are nearly the best one's, in order.
    std::vector<int> nearly_as_good;
};

/// The stages of one query: shortlist, compare, rank and pose. A Study runs each stage over a whole
/// drive and caches it, and the Detector runs all of them on each new scan. Both go through this
/// class, so they find the same loops. Any function may run on several threads at once.
class QueryPipeline {
public:
    /// `config` must outlive the pipeline. `model` is null for a method that needs none.
    QueryPipeline(const ResolvedConfig& config, const ModelPointer& model);

    const Method& method() const { return *method_; }

    /// Searches the first `among` entries of the index, and returns the most likely ones, best
    /// first. `is_allowed` may bar up to `barred` of them; `database_size` counts the allowed ones.
    std::vector<int> shortlist(const Index& index, const Descriptor& query, int among,
                               int database_size, int barred = 0,
                               const std::function<bool(int)>& is_allowed = {}) const;

    /// Compares the query with each of these entries of the database.
    std::vector<Candidate> compare_each(const Descriptor& query, std::span<const int> entries,
                                        std::span<const DescribedScanPointer> database,
                                        const Job& job) const;

    /// Compares the query with as many leading entries of its shortlist as the method asks for.
    ComparedQuery compare_shortlist(const Descriptor& query, std::span<const int> shortlist,
                                    std::span<const DescribedScanPointer> database,
                                    const Job& job) const;

    /// For a method without an index: compares the query with all these entries, and keeps those
    /// that can rank highly.
    ComparedQuery compare_exhaustively(const Descriptor& query, std::span<const int> entries,
                                       std::span<const DescribedScanPointer> database,
                                       int database_size, const Job& job) const;

    /// Gives the candidates their final scores, and sorts them. `history` holds the drive's queries
    /// up to and including this one. If it is empty, as in an audit, each pair is scored alone.
    Ranking rank(std::span<const ComparedQuery> history, std::vector<Candidate> candidates) const;

    /// The same, followed by the rest of the query's shortlist. A method without an index has no
    /// shortlist, and its ranking is cut to the usual depth.
    Ranking rank(std::span<const ComparedQuery> history, const ComparedQuery& compared,
                 std::span<const int> shortlist, int database_size) const;

    /// The method's estimate of T_match_query between the sensor frames, if it has one.
    std::optional<PoseEstimate> estimate_pose(const DescribedScan& query,
                                              const ScanLoader& query_scan,
                                              const DescribedScan& match,
                                              const ScanLoader& match_scan,
                                              const Comparison& comparison) const;

private:
    const ResolvedConfig& config_;
    std::unique_ptr<const Method> method_;
};

/// Loads the method's model from its file, or trains it on the scans if no file is set.
ModelPointer make_model(const ResolvedConfig& config, const TrainingScans& scans, Job& job);

/// How many entries of a ranking are kept. Recall@N and Recall@1% look further down than the method
/// itself does.
int ranking_depth(int database_size);

/// Converts a method's estimate between the level frames to one between the sensor frames.
PoseEstimate to_sensor_frames(const PlanarEstimate& estimate, const Pose& T_level_query,
                              const Pose& T_level_match);

}  // namespace loopscope
