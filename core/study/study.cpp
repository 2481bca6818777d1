#include "core/study/study.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/study/audit.h"
#include "core/study/data_check.h"
#include "core/study/judge.h"

namespace loopscope {
namespace {

void require_scan(const Drive& drive, int scan) {
    if (scan >= 0 && scan < std::ssize(drive.scans)) return;
    throw UsageError(fmt::format("There is no scan {}: {} has scans 0 to {}.", scan, drive.name,
                                 drive.scans.size() - 1));
}

void warn_of_unused_pairs(const Model& model, const Schedule& schedule, bool either_way,
                          Result& result) {
    const auto is_used = [&](int query, int match) {
        const auto row = std::ranges::equal_range(schedule.queries, query);
        const auto entry = std::ranges::equal_range(schedule.database, match);
        return !row.empty() && !entry.empty() &&
               schedule.allows(row.begin() - schedule.queries.begin(),
                               static_cast<int>(entry.begin() - schedule.database.begin()));
    };
    const auto pairs = model.listed_pairs();
    const auto unused = std::ranges::count_if(pairs, [&](const auto& pair) {
        return !is_used(pair.first, pair.second) &&
               !(either_way && is_used(pair.second, pair.first));
    });
    if (unused == 0) return;
    result.warnings.push_back(
        fmt::format("{} of the {} are left out, as they do not join two keyframes that the "
                    "protocol lets meet. To use more of them, set {} to 0 and lower {}.",
                    with_commas(unused), counted(pairs.size(), "listed pair"), kSpacing.name,
                    either_way ? kExclude.name : kMapSpacing.name));
}

}  // namespace

Study::Study(Drive drive, std::optional<Drive> map, const Settings& settings, Job& job,
             const CacheBudget& budget)
    : queries_(std::make_shared<ScanStore>(std::move(drive), false, budget)),
      database_(map ? std::make_shared<ScanStore>(std::move(*map), true, budget) : queries_) {
    facts_.has_map = database_ != queries_;
    facts_.has_reference = !queries_->drive().poses.empty() && !database_->drive().poses.empty();
    facts_.has_odometry = !queries_->drive().odometry.empty();
    std::vector<const Drive*> drives = {&queries_->drive()};
    if (facts_.has_map) drives.push_back(&database_->drive());
    facts_.profile = profile_drives(drives, settings, job);
    for (const Drive* one : drives) {
        facts_.has_images |= one->has_images();
        facts_.can_level_by_pose &= !one->odometry.empty();
        facts_.can_level_by_extrinsic &= one->up_by_extrinsic().has_value();
        facts_.has_stereo |= one->stereo != nullptr;
        facts_.can_gather |= !one->stereo && !one->odometry.empty();
    }
}

Schedule Study::schedule(const Setup& setup) const {
    return has_map() ? schedule_against(drive().path(), database_drive().path(), setup.values)
                     : schedule_within(drive().path(), setup.values);
}

StageContext Study::context_for(const Setup& setup, const ModelPointer& model, Job& job) const {
    return {setup, model, *queries_, *database_, job};
}

std::shared_ptr<const Comparisons> Study::comparisons(const StageContext& context,
                                                      const Shortlists& shortlists) {
    return comparisons_.find_or_make(context.setup.key(Stage::compare),
                                     [&] { return run_compare(context, shortlists); });
}

std::shared_ptr<const Shortlists> Study::shortlists(const StageContext& context) {
    return shortlists_.find_or_make(context.setup.key(Stage::shortlist), [&] {
        return context.setup.is_audit()
                   ? run_audit(context, drive())
                   : run_shortlist(context, schedule(context.setup), !has_map());
    });
}

std::vector<Failure> Study::diagnose(const Result& result, double threshold, Job& job,
                                     std::optional<int> only_query) {
    const StageContext context = context_for(result.setup, result.model, job);
    const auto lists = shortlists(context);
    return loopscope::diagnose({context, *lists, *comparisons(context, *lists), result, drive(),
                                database_drive(), threshold, evidence_},
                               only_query);
}

ModelPointer Study::model(const Setup& setup, Job& job) {
    if (!setup.learns() && setup.method->read_results == nullptr) return nullptr;
    const std::string key = setup.key(Stage::describe);
    if (ModelPointer cached = models_.find(key)) return cached;
    ModelPointer made;
    if (!setup.learns()) {
        job.report({"Reading your results", 0, 0});
        made = setup.method->read_results(
            setup.values,
            {drive().scans.size(),
             has_map() ? std::optional(database_drive().scans.size()) : std::nullopt});
    } else {
        made = make_model(setup, database_->training_scans(setup), job);
    }
    models_.insert(key, made, 1);
    return made;
}

int Study::readiness(const Setup& setup) {
    return (models_.find(setup.key(Stage::describe)) ? 1 : 0) +
           (comparisons_.find(setup.key(Stage::compare)) ? 1 : 0);
}

Result Study::run(const Setup& setup, Job& job, const std::function<void(Result)>& on_ranked) {
    return run_stages(setup, true, job, on_ranked);
}

Result Study::run_for_scores(const Setup& setup, Job& job) {
    return run_stages(
        setup, setup.values[kRefine] || setup.values[kGateOffset] > 0 || !facts_.has_reference, job,
        {});
}

Result Study::run_stages(const Setup& setup, bool with_poses, Job& job,
                         const std::function<void(Result)>& on_ranked) {
    const ModelPointer learnt = model(setup, job);
    const StageContext context = context_for(setup, learnt, job);
    const auto lists = shortlists(context);
    const Rankings rankings = run_rank(context, *lists, *comparisons(context, *lists));
    const auto judged = [&](const PoseEstimates* poses) {
        Result result =
            judge(setup, drive(), has_map() ? &database_drive() : nullptr, *lists, rankings, poses);
        result.model = learnt;
        if (learnt && !setup.is_audit())
            warn_of_unused_pairs(*learnt, lists->schedule, !has_map(), result);
        return result;
    };

    if (!with_poses) return judged(nullptr);

    auto poses = poses_.find_or_make(setup.key(Stage::pose), [&] {
        if (on_ranked) on_ranked(judged(nullptr));
        return run_pose(context, *lists, rankings);
    });
    if (setup.values[kRefine]) {
        poses = refined_.find_or_make(setup.key(Stage::verify), [&] {
            return run_refine(context, *lists, rankings, *poses);
        });
    }
    return judged(poses.get());
}

PairInspection Study::inspect(const Setup& setup, int query, int match) {
    require_scan(drive(), query);
    require_scan(database_drive(), match);
    Job job;
    const StageContext context = context_for(setup, models_.find(setup.key(Stage::describe)), job);
    PairInspection pair = inspect_pair(*context.method, {query, context.queries.prepared(query)},
                                       {match, context.database.prepared(match)});
    pair.has_parts = !setup.part_names().empty();
    put_in_context(context, pair);
    show_imitation(queries_->source(), setup.values, pair.query);
    show_imitation(database_->source(), setup.values, pair.match);
    if (!drive().poses.empty() && !database_drive().poses.empty()) {
        pair.reference = database_drive().poses[match].inverse() * drive().poses[query];
    }
    return pair;
}

void Study::put_in_context(const StageContext& context, PairInspection& pair) {
    const auto compared = comparisons_.find(context.setup.key(Stage::compare));
    if (!compared || context.setup.is_audit()) return;
    const Schedule keyframes = schedule(context.setup);
    const auto query = std::ranges::find(keyframes.queries, pair.query.number);
    if (query == keyframes.queries.end()) return;
    const auto entry = std::ranges::lower_bound(keyframes.database, pair.match.number);
    pair.comparison = context.method->in_context(
        {static_cast<int>(entry - keyframes.database.begin()), pair.comparison},
        compared->up_to(query - keyframes.queries.begin()), &pair.trace);
}

DistanceMatrix Study::distance_matrix(const Setup& setup, int most, Job& job) {
    const StageContext context = context_for(setup, model(setup, job), job);
    const Schedule keyframes = schedule(setup);
    DistanceMatrix matrix =
        *matrices_.find_or_make(fmt::format("{} {}", most, setup.key(Stage::compare)),
                                [&] { return compute_distance_matrix(context, keyframes, most); });
    if (!matrix.parts.empty() && !setup.is_audit())
        fuse_parts(*context.method, keyframes, *comparisons(context, *shortlists(context)), matrix);
    mark_revisits(keyframes, drive(), database_drive(), setup.values, matrix);
    return matrix;
}

IcpResult refine(const PairInspection& pair, const Setup& setup, const Job& job) {
    return refine_pair(*pair.query.scan, *pair.match.scan,
                       pair.estimate ? pair.estimate->T_match_query : Pose::Identity(),
                       setup.values, job);
}

}  // namespace loopscope
