#include "core/pipeline/query_pipeline.h"

#include <algorithm>
#include <cmath>

#include "core/evaluation/metrics.h"
#include "core/pipeline/exhaustive_row.h"

namespace loopscope {

QueryPipeline::QueryPipeline(const ResolvedConfig& config, const ModelPointer& model)
    : config_(config), method_(config.method->make(config.values, model)) {}

std::vector<int> QueryPipeline::shortlist(const Index& index, const Descriptor& query, int among,
                                          int database_size, int barred,
                                          const std::function<bool(int)>& is_allowed) const {
    const int depth = std::max(config_.candidates(), ranking_depth(database_size));
    std::vector<int> entries;
    for (const Neighbour& found : index.shortlist(query, depth + barred, among)) {
        if (std::ssize(entries) < depth && (!is_allowed || is_allowed(found.entry)))
            entries.push_back(found.entry);
    }
    return entries;
}

std::vector<Candidate> QueryPipeline::compare_each(const Descriptor& query,
                                                   std::span<const int> entries,
                                                   std::span<const DescribedScanPointer> database,
                                                   const Job& job) const {
    const Job::OnThisThread current(job);
    std::vector<const Descriptor*> matches;
    matches.reserve(entries.size());
    for (const int entry : entries) matches.push_back(database[entry]->descriptor.get());
    std::vector<Candidate> row;
    row.reserve(entries.size());
    for (const Comparison& comparison : method_->compare_each(query, matches))
        row.push_back({entries[row.size()], comparison});
    return row;
}

ComparedQuery QueryPipeline::compare_shortlist(const Descriptor& query,
                                               std::span<const int> shortlist,
                                               std::span<const DescribedScanPointer> database,
                                               const Job& job) const {
    const std::size_t count = std::min<std::size_t>(config_.candidates(), shortlist.size());
    job.throw_if_cancelled();
    std::vector<const Descriptor*> matches;
    for (const int entry : shortlist.first(count))
        matches.push_back(database[entry]->descriptor.get());
    ComparedQuery compared;
    for (const Comparison& comparison : method_->compare_candidates(query, matches))
        compared.candidates.push_back({shortlist[compared.candidates.size()], comparison});
    // An audit must keep every pair, so one that the method would never match gets its greatest
    // distance.
    for (Candidate& one : compared.candidates) {
        if (std::isinf(one.comparison.distance))
            one.comparison.distance = config_.method->threshold->max;
    }
    return compared;
}

ComparedQuery QueryPipeline::compare_exhaustively(const Descriptor& query,
                                                  std::span<const int> entries,
                                                  std::span<const DescribedScanPointer> database,
                                                  int database_size, const Job& job) const {
    return summarise_row(compare_each(query, entries, database, job), ranking_depth(database_size));
}

Ranking QueryPipeline::rank(std::span<const ComparedQuery> history,
                            std::vector<Candidate> candidates) const {
    if (candidates.empty()) return {};
    if (!history.empty()) {
        for (Candidate& one : candidates) one.comparison = method_->rescore(one, history, nullptr);
    }
    std::ranges::stable_sort(candidates, {},
                             [](const Candidate& one) { return one.comparison.rank_by; });
    Ranking ranking{.best = candidates.front().comparison};
    std::ranges::transform(candidates, std::back_inserter(ranking.entries), &Candidate::entry);
    for (const Candidate& one : candidates) ranking.distances.push_back(one.comparison.distance);
    constexpr double kNearlyAsGood = 1.03;
    for (const Candidate& one : std::span(candidates).subspan(1)) {
        if (one.comparison.distance <= kNearlyAsGood * ranking.best.distance)
            ranking.nearly_as_good.push_back(one.entry);
    }
    return ranking;
}

Ranking QueryPipeline::rank(std::span<const ComparedQuery> history, const ComparedQuery& compared,
                            std::span<const int> shortlist, int database_size) const {
    Ranking ranking = rank(history, compared.candidates);
    std::vector<int>& entries = ranking.entries;
    if (shortlist.size() > entries.size())
        entries.insert(entries.end(), shortlist.begin() + std::ssize(entries), shortlist.end());
    if (shortlist.empty()) {
        entries.resize(std::min<std::size_t>(entries.size(), ranking_depth(database_size)));
        ranking.distances.resize(entries.size());
    }
    return ranking;
}

std::optional<PoseEstimate> QueryPipeline::estimate_pose(const DescribedScan& query,
                                                         const ScanLoader& query_scan,
                                                         const DescribedScan& match,
                                                         const ScanLoader& match_scan,
                                                         const Comparison& comparison) const {
    const auto estimate =
        method_->estimate_pose({query.descriptor.get(), query_scan},
                               {match.descriptor.get(), match_scan}, comparison, nullptr);
    if (!estimate) return std::nullopt;
    return to_sensor_frames(*estimate, query.T_level_sensor, match.T_level_sensor);
}

ModelPointer make_model(const ResolvedConfig& config, const TrainingScans& scans, Job& job) {
    const ModelTraining& model_training = *config.method->model_training;
    const std::string file = config.values[*model_training.file];
    return file.empty() ? model_training.learn(scans, config.values, job)
                        : model_training.load(file, config.values);
}

int ranking_depth(int database_size) {
    constexpr int kDeepest = 50;  // or time and memory would grow with the square of the drive
    return std::clamp(one_percent_of(database_size), kDeepestRank, kDeepest);
}

PoseEstimate to_sensor_frames(const PlanarEstimate& estimate, const Pose& T_level_query,
                              const Pose& T_level_match) {
    return {T_level_match.inverse() * to_pose(estimate.pose) * T_level_query,
            estimate.has_translation};
}

}  // namespace loopscope
