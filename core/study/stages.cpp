#include "core/study/stages.h"

#include <fmt/format.h>
#include <algorithm>
#include <atomic>

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"
#include "core/base/stopwatch.h"
#include "core/evaluation/metrics.h"
#include "core/study/whole_row.h"

namespace loopscope {

static auto members_of(ComparedQuery& one) {
    return std::tie(one.candidates, one.mean, one.deviation);
}

namespace {

/// The index grows by this many queries' worth at a time, and those are then searched in parallel.
constexpr std::size_t kQueriesABatch = 128;

/// The keys do not cover all of the user's own results, nor of an audit's graph.
bool may_be_kept(const Setup& setup, const ModelPointer& model) {
    return setup.method->read_results == nullptr && !setup.is_audit() && (model || !setup.learns());
}

/// Fills the values from the disk cache, or else has `compute` fill them and keeps them there.
template <typename... Values>
void keep(const StageContext& context, const Shortlists& lists, Stage stage,
          const std::function<void()>& compute, Values&... values) {
    if (context.disk == nullptr) return compute();
    std::string key =
        fmt::format("{} {} {}", context.disk_key, stage_name(stage), context.setup.key(stage));
    for (const auto* descriptions : {&lists.queries, &lists.database}) {
        for (const DescriptionPointer& one : *descriptions) key += one->descriptor ? '+' : '-';
    }
    if (const auto kept = context.disk->find(key)) return unpack(*kept, values...);
    compute();
    context.disk->store(key, pack(values...));
}

/// Runs `step` for each query that has a candidate, and gives the time that they took.
double for_each_match(const StageContext& context, const std::string& activity,
                      const Rankings& rankings, const std::function<void(std::size_t, int)>& step) {
    std::atomic<double> time_ms = 0;
    context.job.for_each(activity, rankings.of_query.size(), [&](std::size_t query) {
        const std::vector<int>& entries = rankings.of_query[query].entries;
        if (entries.empty()) return;
        const Stopwatch stopwatch;
        step(query, entries.front());
        time_ms += stopwatch.elapsed_ms();
    });
    return time_ms;
}

int ranking_depth(const Schedule& schedule, std::size_t query) {
    return loopscope::ranking_depth(schedule.span(query) - schedule.barred(query));
}

ComparedQuery compare_candidates(const StageContext& context, const Shortlists& shortlists,
                                 std::size_t query) {
    if (shortlists.is_whole_database)
        return summarise_row(compare_with_all(context, shortlists, query),
                             ranking_depth(shortlists.schedule, query));
    const std::vector<int>& entries = shortlists.entries[query];
    const std::size_t count = std::min<std::size_t>(context.setup.candidates(), entries.size());
    std::vector<Candidate> row;
    for (const int entry : std::span(entries).first(count)) {
        context.job.throw_if_cancelled();
        row.push_back(
            {entry, context.method->compare(*shortlists.queries[query]->descriptor,
                                            *shortlists.database[entry]->descriptor, nullptr)});
    }
    return all_listed(std::move(row), context.setup);
}

void search_index(const StageContext& context, Shortlists& lists) {
    Job& job = context.job;
    const Schedule& schedule = lists.schedule;
    lists.entries.resize(lists.queries.size());

    const int candidates = context.setup.candidates();
    const std::unique_ptr<Index> index = context.method->make_index();
    std::vector<int> indexed;  // the database entry of each index entry; unreadable scans have none
    int next_entry = 0;
    std::atomic<double> time_ms = 0;
    lists.is_whole_database = !index;
    for (std::size_t first = 0; index && first < lists.queries.size(); first += kQueriesABatch) {
        job.report({"Shortlisting", first, lists.queries.size()});
        const std::size_t count = std::min(kQueriesABatch, lists.queries.size() - first);
        for (; next_entry < schedule.span(first + count - 1); ++next_entry) {
            job.throw_if_cancelled();
            if (!lists.database[next_entry]->descriptor) continue;
            index->add(lists.database[next_entry]->descriptor);
            indexed.push_back(next_entry);
        }
        job.for_each(count, [&](std::size_t offset) {
            const std::size_t query = first + offset;
            const DescriptorPointer& descriptor = lists.queries[query]->descriptor;
            if (!descriptor) return;
            const Stopwatch stopwatch;
            const int span = schedule.span(query);
            const int barred = schedule.barred(query);
            const auto among =
                static_cast<int>(std::ranges::lower_bound(indexed, span) - indexed.begin());
            const int depth = std::max(candidates, ranking_depth(schedule, query));
            for (const Neighbour& found : index->shortlist(*descriptor, depth + barred, among)) {
                std::vector<int>& entries = lists.entries[query];
                if (std::ssize(entries) < depth && schedule.allows(query, indexed[found.entry]))
                    entries.push_back(indexed[found.entry]);
            }
            time_ms += stopwatch.elapsed_ms();
        });
    }
    lists.time_ms = time_ms;
}

}  // namespace

ModelPointer make_model(const Setup& setup, const TrainingScans& scans, Job& job) {
    const Learning& learning = *setup.method->learning;
    const std::string file = setup.values[*learning.file];
    return file.empty() ? learning.learn(scans, setup.values, job)
                        : learning.load(file, setup.values);
}

ComparedQuery all_listed(std::vector<Candidate> candidates, const Setup& setup) {
    for (Candidate& one : candidates) {
        if (std::isinf(one.comparison.distance))
            one.comparison.distance = setup.method->threshold->most;
    }
    return {std::move(candidates)};
}

int ranking_depth(int database_size) {
    constexpr int kDeepest = 50;  // or time and memory would grow with the square of the drive
    return std::clamp(one_percent_of(database_size), kDeepestRank, kDeepest);
}

Ranking rank_candidates(const Method& method, std::span<const ComparedQuery> so_far,
                        std::vector<Candidate> candidates) {
    if (candidates.empty()) return {};
    if (!so_far.empty()) {
        for (Candidate& one : candidates) one.comparison = method.in_context(one, so_far, nullptr);
    }
    std::ranges::stable_sort(candidates, {},
                             [](const Candidate& one) { return one.comparison.rank_by; });
    Ranking ranking{.best = candidates.front().comparison};
    std::ranges::transform(candidates, std::back_inserter(ranking.entries), &Candidate::entry);
    return ranking;
}

StageContext::StageContext(const Setup& resolved, const ModelPointer& model, ScanStore& query_store,
                           ScanStore& database_store, Job& work)
    : setup(resolved),
      method(setup.method->make(setup.values, model)),
      disk(may_be_kept(setup, model) ? query_store.disk() : nullptr),
      disk_key(query_store.fingerprint() + database_store.fingerprint() +
               (&query_store == &database_store ? "" : "map")),
      queries(query_store, setup, *method,
              disk == nullptr  ? ""
              : setup.learns() ? disk_key
                               : query_store.fingerprint()),
      database(database_store, setup, *method,
               disk == nullptr                                     ? ""
               : setup.learns() && &query_store == &database_store ? disk_key
                                                                   : database_store.fingerprint()),
      job(work) {}

std::span<const ComparedQuery> StageContext::so_far(const Comparisons& comparisons,
                                                    std::size_t query) const {
    return setup.is_audit() ? std::span<const ComparedQuery>() : comparisons.up_to(query);
}

std::vector<DescriptionPointer> describe_all(const ScanStore::Reader& reader,
                                             const std::vector<int>& scans,
                                             const std::string& activity, Job& job) {
    std::vector<DescriptionPointer> descriptions(scans.size());
    job.for_each(activity, scans.size(),
                 [&](std::size_t i) { descriptions[i] = reader.described(scans[i]); });
    if (std::ranges::none_of(descriptions, [](const auto& one) { return one->failure.empty(); })) {
        throw InputError("No keyframe can be read. " + descriptions.front()->failure);
    }
    return descriptions;
}

std::vector<Candidate> compare_with_all(const StageContext& context, const Shortlists& shortlists,
                                        std::size_t query) {
    const DescriptorPointer& from = shortlists.queries[query]->descriptor;
    std::vector<Candidate> row;
    for (int entry = 0; from && entry < shortlists.schedule.span(query); ++entry) {
        const DescriptorPointer& to = shortlists.database[entry]->descriptor;
        if (to && shortlists.schedule.allows(query, entry))
            row.push_back({entry, context.method->compare(*from, *to, nullptr)});
    }
    return row;
}

Shortlists run_shortlist(const StageContext& context, Schedule schedule, bool within_one_drive) {
    Job& job = context.job;
    Shortlists lists{
        .queries = describe_all(context.queries, schedule.queries, "Describing keyframes", job)};
    lists.database =
        within_one_drive && schedule.database == schedule.queries
            ? lists.queries
            : describe_all(context.database, schedule.database, "Describing the map", job);
    lists.schedule = std::move(schedule);
    keep(
        context, lists, Stage::shortlist, [&] { search_index(context, lists); }, lists.entries,
        lists.is_whole_database, lists.time_ms);
    return lists;
}

Comparisons run_compare(const StageContext& context, const Shortlists& shortlists) {
    Comparisons compared{std::vector<ComparedQuery>(shortlists.queries.size())};
    const auto compare = [&] {
        std::atomic<double> time_ms = 0;
        context.job.for_each(
            "Comparing candidates", compared.of_query.size(), [&](std::size_t query) {
                const Stopwatch stopwatch;
                compared.of_query[query] = compare_candidates(context, shortlists, query);
                time_ms += stopwatch.elapsed_ms();
            });
        compared.time_ms = time_ms;
    };
    keep(context, shortlists, Stage::compare, compare, compared.of_query, compared.time_ms);
    return compared;
}

Rankings run_rank(const StageContext& context, const Shortlists& shortlists,
                  const Comparisons& comparisons) {
    std::vector<Ranking> rankings(shortlists.queries.size());
    context.job.for_each(rankings.size(), [&](std::size_t query) {
        rankings[query] = rank_candidates(*context.method, context.so_far(comparisons, query),
                                          comparisons.of_query[query].candidates);
        std::vector<int>& entries = rankings[query].entries;
        const std::vector<int>& shortlist = shortlists.entries[query];
        if (shortlist.size() > entries.size())
            entries.insert(entries.end(), shortlist.begin() + std::ssize(entries), shortlist.end());
        if (shortlists.is_whole_database)
            entries.resize(
                std::min<std::size_t>(entries.size(), ranking_depth(shortlists.schedule, query)));
    });
    return {std::move(rankings), comparisons.time_ms};
}

PoseEstimates run_pose(const StageContext& context, const Shortlists& shortlists,
                       const Rankings& rankings) {
    const Schedule& schedule = shortlists.schedule;
    PoseEstimates poses;
    poses.of_query.resize(schedule.queries.size());
    const auto estimate_one = [&](std::size_t query, int entry) {
        if (!shortlists.given_poses.empty() && context.setup.values[kAuditPoses]) {
            poses.of_query[query] = PoseEstimate{shortlists.given_poses[query]};
            return;
        }
        const Description& from = *shortlists.queries[query];
        const Description& to = *shortlists.database[entry];
        const auto estimate = context.method->estimate_pose(
            context.queries.place(schedule.queries[query], *from.descriptor),
            context.database.place(schedule.database[entry], *to.descriptor),
            rankings.of_query[query].best, nullptr);
        if (!estimate) return;
        poses.of_query[query] = to_sensor_frames(*estimate, from.T_level_sensor, to.T_level_sensor);
    };
    const auto estimate_all = [&] {
        poses.time_ms = for_each_match(context, "Estimating poses", rankings, estimate_one);
    };
    keep(context, shortlists, Stage::pose, estimate_all, poses.of_query, poses.time_ms);
    return poses;
}

PoseEstimates run_refine(const StageContext& context, const Shortlists& shortlists,
                         const Rankings& rankings, const PoseEstimates& coarse) {
    const Schedule& schedule = shortlists.schedule;
    PoseEstimates poses = coarse;
    poses.fits.resize(poses.of_query.size());
    const auto verify_one = [&](std::size_t query, int entry) {
        poses.fits[query] = verify_pose(*context.queries.prepared(schedule.queries[query]),
                                        *context.database.prepared(schedule.database[entry]),
                                        poses.of_query[query], context.setup.values, context.job);
    };
    const auto verify_all = [&] {
        poses.time_ms += for_each_match(context, "Verifying matches", rankings, verify_one);
    };
    keep(context, shortlists, Stage::verify, verify_all, poses.of_query, poses.fits, poses.time_ms);
    return poses;
}

IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const Settings& settings, const Job& job) {
    const Pose start = settings[kRefineStart] == "identity" ? Pose::Identity() : guess;
    IcpResult result =
        refine_icp(query.cloud, match.cloud,
                   match.T_level_sensor * start * query.T_level_sensor.inverse(), settings, job);
    result.fit = measure_fit(above_ground(query), above_ground(match), result.T_target_source);
    result.fit.fitness_m2 = result.mean_squared_m2;
    result.T_target_source =
        match.T_level_sensor.inverse() * result.T_target_source * query.T_level_sensor;
    return result;
}

FitQuality verify_pose(const PreparedScan& query, const PreparedScan& match,
                       std::optional<PoseEstimate>& pose, const Settings& settings,
                       const Job& job) {
    const IcpResult refined =
        refine_pair(query, match, pose ? pose->T_match_query : Pose::Identity(), settings, job);
    if (refined.converged) pose = PoseEstimate{refined.T_target_source};
    return refined.fit;
}

}  // namespace loopscope
