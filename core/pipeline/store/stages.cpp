#include "core/pipeline/store/stages.h"

#include <fmt/format.h>
#include <algorithm>
#include <atomic>

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"
#include "core/base/stopwatch.h"

namespace loopscope {

static auto members_of(ComparedQuery& one) {
    return std::tie(one.candidates, one.mean, one.deviation);
}

namespace {

/// The index grows by this many queries' worth at a time, and those are then searched in parallel.
constexpr std::size_t kQueriesABatch = 128;

/// The keys do not cover all of the user's own results, nor of an audit's graph.
bool may_be_cached(const ResolvedConfig& config, const ModelPointer& model) {
    return config.method->read_results == nullptr && !config.is_audit() &&
           (model || !config.needs_model());
}

template <typename... Values>
void cache_on_disk(const StageContext& context, const Shortlists& lists, Stage stage,
                   const std::function<void()>& compute, Values&... values) {
    find_or_compute(
        context.disk, [&] { return disk_key_of(context, lists, stage); }, compute, values...);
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

int database_size(const Schedule& schedule, std::size_t query) {
    return schedule.span(query) - schedule.barred(query);
}

/// A method that gives up on a scan and its own copy can find no loop there. This shows without
/// ground truth, and on a drive with no revisit.
void warn_of_setbacks(const StageContext& context, Shortlists& lists) {
    constexpr std::size_t kSampled = 20;
    const std::size_t tried = std::min(kSampled, lists.queries.size());
    std::vector<std::pair<int, Setback>> setbacks;
    for (std::size_t sample = 0; sample < tried; ++sample) {
        const std::size_t query = (2 * sample + 1) * lists.queries.size() / (2 * tried);
        const DescriptorPointer& own = lists.queries[query]->descriptor;
        if (auto setback = own ? context.pipeline.method().setback(*own, *own) : std::nullopt)
            setbacks.emplace_back(lists.schedule.queries[query], std::move(*setback));
    }
    if (3 * setbacks.size() <= tried) return;
    const auto& [scan, setback] = setbacks[setbacks.size() / 2];
    lists.warnings.push_back(
        fmt::format("{} cannot match {} of {} sampled keyframes even with themselves, so it will "
                    "miss loops. At scan {}, {}. Try {}={}, or another method.",
                    context.config.method->title, setbacks.size(), tried, scan, setback.text,
                    setback.loosening.parameter->name, to_text(setback.loosening.value)));
}

ComparedQuery compare_candidates(const StageContext& context, const Shortlists& shortlists,
                                 std::size_t query) {
    const DescriptorPointer& descriptor = shortlists.queries[query]->descriptor;
    if (!descriptor) return {};
    if (shortlists.is_whole_database)
        return context.pipeline.compare_exhaustively(
            *descriptor, shortlists.allowed_entries(query), shortlists.database,
            database_size(shortlists.schedule, query), context.job);
    return context.pipeline.compare_shortlist(*descriptor, shortlists.entries[query],
                                              shortlists.database, context.job);
}

}  // namespace

StageContext::StageContext(const ResolvedConfig& resolved, const ModelPointer& model,
                           ScanStore& query_store, ScanStore& database_store, Job& work,
                           std::string search)
    : config(resolved),
      pipeline(config, model),
      disk(may_be_cached(config, model) ? query_store.disk() : nullptr),
      disk_key(query_store.fingerprint() + database_store.fingerprint() +
               (&query_store == &database_store ? "" : "map")),
      queries(query_store, config, pipeline.method(),
              disk == nullptr        ? ""
              : config.needs_model() ? disk_key
                                     : query_store.fingerprint()),
      database(database_store, config, pipeline.method(),
               disk == nullptr ? ""
               : config.needs_model() && &query_store == &database_store
                   ? disk_key
                   : database_store.fingerprint()),
      job(work),
      search_name(std::move(search)) {}

std::span<const ComparedQuery> StageContext::history(const Comparisons& comparisons,
                                                     std::size_t query) const {
    return config.is_audit() ? std::span<const ComparedQuery>() : comparisons.up_to(query);
}

std::string disk_key_of(const StageContext& context, const Shortlists& lists, Stage stage) {
    std::string key = fmt::format("{}{} {} {}", context.search_name, context.disk_key,
                                  stage_name(stage), context.config.key(stage));
    for (const auto* descriptions : {&lists.queries, &lists.database}) {
        for (const DescribedScanPointer& one : *descriptions) key += one->descriptor ? '+' : '-';
    }
    return key;
}

std::vector<DescribedScanPointer> describe_all(const ScanStore::Reader& reader,
                                               const std::vector<int>& scans,
                                               const std::string& activity, Job& job) {
    std::vector<DescribedScanPointer> descriptions(scans.size());
    const std::size_t size = reader.batch_size();
    std::atomic<std::size_t> done = 0;
    job.report({activity, 0, scans.size()});
    job.for_each((scans.size() + size - 1) / size, [&](std::size_t batch) {
        const auto own =
            std::span(scans).subspan(batch * size, std::min(size, scans.size() - batch * size));
        std::ranges::move(reader.described(own), &descriptions[batch * size]);
        job.report({activity, done += own.size(), scans.size()});
    });
    if (std::ranges::none_of(descriptions, [](const auto& one) { return one->failure.empty(); })) {
        throw InputError("No keyframe can be read. " + descriptions.front()->failure);
    }
    return descriptions;
}

std::vector<int> Shortlists::allowed_entries(std::size_t query) const {
    std::vector<int> allowed;
    for (int entry = 0; entry < schedule.span(query); ++entry) {
        if (database[entry]->descriptor && schedule.allows(query, entry)) allowed.push_back(entry);
    }
    return allowed;
}

void search_index(const StageContext& context, Shortlists& lists) {
    Job& job = context.job;
    const Schedule& schedule = lists.schedule;
    lists.entries.assign(lists.queries.size(), {});

    const std::unique_ptr<Index> index = context.pipeline.method().make_index();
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
            const auto among = static_cast<int>(
                std::ranges::lower_bound(indexed, schedule.span(query)) - indexed.begin());
            for (const int found : context.pipeline.shortlist(
                     *index, *descriptor, among, database_size(schedule, query),
                     schedule.barred(query),
                     [&](int entry) { return schedule.allows(query, indexed[entry]); }))
                lists.entries[query].push_back(indexed[found]);
            time_ms += stopwatch.elapsed_ms();
        });
    }
    lists.time_ms = time_ms;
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
    cache_on_disk(
        context, lists, Stage::shortlist, [&] { search_index(context, lists); }, lists.entries,
        lists.is_whole_database, lists.time_ms);
    warn_of_setbacks(context, lists);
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
    cache_on_disk(context, shortlists, Stage::compare, compare, compared.of_query,
                  compared.time_ms);
    return compared;
}

Rankings run_rank(const StageContext& context, const Shortlists& shortlists,
                  const Comparisons& comparisons) {
    std::vector<Ranking> rankings(shortlists.queries.size());
    context.job.for_each(rankings.size(), [&](std::size_t query) {
        rankings[query] = context.pipeline.rank(
            context.history(comparisons, query), comparisons.of_query[query],
            shortlists.entries[query], database_size(shortlists.schedule, query));
    });
    return {std::move(rankings), comparisons.time_ms};
}

PoseEstimates run_pose(const StageContext& context, const Shortlists& shortlists,
                       const Rankings& rankings) {
    const Schedule& schedule = shortlists.schedule;
    PoseEstimates poses;
    poses.of_query.resize(schedule.queries.size());
    const auto estimate_one = [&](std::size_t query, int entry) {
        if (!shortlists.given_poses.empty() && context.config.values[kAuditPoses]) {
            poses.of_query[query] = PoseEstimate{shortlists.given_poses[query]};
            return;
        }
        poses.of_query[query] = context.pipeline.estimate_pose(
            *shortlists.queries[query], [&] { return context.query_scan(schedule.queries[query]); },
            *shortlists.database[entry],
            [&] { return context.database.prepared(schedule.database[entry]); },
            rankings.of_query[query].best);
    };
    const auto estimate_all = [&] {
        poses.time_ms = for_each_match(context, "Estimating poses", rankings, estimate_one);
    };
    cache_on_disk(context, shortlists, Stage::pose, estimate_all, poses.of_query, poses.time_ms);
    return poses;
}

PoseEstimates run_refine(const StageContext& context, const Shortlists& shortlists,
                         const Rankings& rankings, const PoseEstimates& coarse) {
    const Schedule& schedule = shortlists.schedule;
    PoseEstimates poses = coarse;
    poses.fits.resize(poses.of_query.size());
    const auto verify_one = [&](std::size_t query, int entry) {
        poses.fits[query] = verify_pose(*context.query_scan(schedule.queries[query]),
                                        *context.database.prepared(schedule.database[entry]),
                                        poses.of_query[query], context.config.values, context.job);
    };
    const auto verify_all = [&] {
        poses.time_ms += for_each_match(context, "Verifying matches", rankings, verify_one);
    };
    cache_on_disk(context, shortlists, Stage::verify, verify_all, poses.of_query, poses.fits,
                  poses.time_ms);
    return poses;
}

}  // namespace loopscope
