#include "core/study/study.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/study/audit.h"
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

Study::Study(Drive drive, std::optional<Drive> map, const ParameterValues& settings, Job& job,
             const CacheBudget& budget)
    : queries_(std::make_shared<ScanStore>(std::move(drive), false, budget)),
      database_(map ? std::make_shared<ScanStore>(std::move(*map), true, budget) : queries_) {
    facts_.has_map = database_ != queries_;
    facts_.has_reference = !queries_->drive().poses.empty() && !database_->drive().poses.empty();
    odometry_ = JointOdometry(queries_->drive(), map_drive());
    facts_.has_odometry =
        facts_.has_map ? !odometry_.poses.empty() : !queries_->drive().odometry.empty();
    facts_.is_unordered = queries_->drive().is_unordered || database_->drive().is_unordered;
    std::vector<const Drive*> drives = {&queries_->drive()};
    if (facts_.has_map) drives.push_back(&database_->drive());
    facts_.profile = profile_drives(drives, settings, job);
    facts_.protocol_scale = 0;
    for (const Drive* one : drives) {
        facts_.protocol_scale =
            std::max(facts_.protocol_scale,
                     one->has_trajectory() ? protocol_scale_for(one->path(), facts_.has_map) : 1);
        facts_.has_images |= one->has_images();
        facts_.can_level_by_pose &= !one->odometry.empty();
        facts_.can_level_by_extrinsic &= one->up_by_extrinsic().has_value();
        facts_.has_stereo |= one->stereo != nullptr;
        facts_.can_gather |= !one->stereo && !one->odometry.empty();
    }
    for (std::size_t i = 0; facts_.has_map && i < sessions_.size(); ++i) {
        const std::shared_ptr<ScanStore>& store = i == 0 ? database_ : queries_;
        if (!store->drive().odometry.empty()) sessions_[i].reset(new Study(store, facts_));
    }
}

Study::Study(const std::shared_ptr<ScanStore>& store, const DriveFacts& facts)
    : queries_(store), database_(store), facts_(facts), odometry_(store->drive(), nullptr) {
    facts_.has_map = facts_.has_reference = false;
}

std::vector<const Drive*> Study::drives() const {
    return has_map() ? std::vector{&database_drive(), &drive()} : std::vector{&drive()};
}

Schedule Study::schedule(const ResolvedConfig& config) const {
    return has_map() ? schedule_against(drive().path(), database_drive().path(), config.values)
                     : schedule_within(drive().path(), config.values);
}

StageContext Study::context_for(const ResolvedConfig& config, const ModelPointer& model,
                                Job& job) const {
    return {config, model, *queries_, *database_, job};
}

std::shared_ptr<const Comparisons> Study::comparisons(const StageContext& context,
                                                      const Shortlists& shortlists) {
    return comparisons_.find_or_make(context.config.key(Stage::compare),
                                     [&] { return run_compare(context, shortlists); });
}

std::shared_ptr<const Shortlists> Study::shortlists(const StageContext& context) {
    return shortlists_.find_or_make(context.config.key(Stage::shortlist), [&] {
        return context.config.is_audit()
                   ? run_audit(context, drive())
                   : run_shortlist(context, schedule(context.config), !has_map());
    });
}

ModelPointer Study::model(const ResolvedConfig& config, Job& job) {
    if (!config.needs_model() && config.method->read_results == nullptr) return nullptr;
    const std::string key = config.key(Stage::describe);
    if (ModelPointer cached = models_.find(key)) return cached;
    ModelPointer made;
    if (!config.needs_model()) {
        job.report({"Reading your results", 0, 0});
        made = config.method->read_results(
            config.values,
            {drive().scans.size(),
             has_map() ? std::optional(database_drive().scans.size()) : std::nullopt});
    } else {
        made = make_model(config, database_->training_scans(config), job);
    }
    models_.insert(key, made, 1);
    return made;
}

int Study::readiness(const ResolvedConfig& config) {
    return (models_.find(config.key(Stage::describe)) ? 1 : 0) +
           (comparisons_.find(config.key(Stage::compare)) ? 1 : 0) +
           (cached_estimate(config) ? 1 : 0);
}

Result Study::run(const ResolvedConfig& config, Job& job,
                  const std::function<void(Result)>& on_ranked) {
    return run_stages(config, true, config.values[kConsistency], job, on_ranked);
}

Result Study::run_for_scores(const ResolvedConfig& config, Job& job) {
    if (facts_.is_unordered)
        throw InputError(drive().name,
                         "settings cannot be scored on scans that are not a sequence. Name their "
                         "reference poses with --poses.");
    if (const auto estimate = estimated_reference(config, job);
        estimate && !estimate->shortfall.empty())
        throw InputError(
            drive().name,
            "settings cannot be scored without ground truth, and none can be estimated: " +
                estimate->shortfall +
                ". Label some loops, give a drive with more revisits, or name reference poses with "
                "--poses.");
    return run_stages(config,
                      config.values[kRefine] || config.values[kGateOffset] > 0 ||
                          facts_.is_judged_by_registration(),
                      false, job, {});
}

std::shared_ptr<const PoseEstimates> Study::poses(const StageContext& context,
                                                  const Shortlists& shortlists,
                                                  const Rankings& rankings) {
    return poses_.find_or_make(context.config.key(Stage::pose),
                               [&] { return run_pose(context, shortlists, rankings); });
}

std::vector<LoopCandidate> Study::registered(const StageContext& context,
                                             const Shortlists& shortlists, const Rankings& rankings,
                                             std::span<const LoopCandidate> anchors) {
    std::string key = context.config.key(Stage::pose);
    for (const LoopCandidate& anchor : anchors)
        key += fmt::format("{}:{};", anchor.query, anchor.match);
    return *registered_.find_or_make(key, [&] {
        return register_candidates(
            context, odometry_,
            list_candidates(shortlists, rankings, *poses(context, shortlists, rankings), odometry_),
            anchors);
    });
}

CheckedLoops Study::find_loops(const ResolvedConfig& config, Job& job) {
    const ResolvedConfig finder = resolve(estimating_config(config));
    const std::vector<LoopCandidate> anchors = own_loops(config, job);
    const StageContext context = context_for(finder, nullptr, job);
    const auto lists = shortlists(context);
    std::vector<LoopCandidate> candidates = registered(
        context, *lists, run_rank(context, *lists, *comparisons(context, *lists)), anchors);
    add_labelled_pairs(context, odometry_, candidates);
    return check_candidates(context, odometry_, std::move(candidates), anchors,
                            finder.user_config.labels);
}

std::vector<LoopCandidate> Study::own_loops(const ResolvedConfig& config, Job& job) {
    std::vector<LoopCandidate> loops;
    ResolvedConfig unlabelled = config;
    unlabelled.user_config.clear_edits();  // They are of pairs between the two drives.
    for (std::size_t i = 0; i < sessions_.size(); ++i) {
        const auto estimate =
            sessions_[i] ? sessions_[i]->estimated_reference(unlabelled, job) : nullptr;
        if (!estimate) continue;
        const int first = i == 0 ? 0 : odometry_.first_query;
        for (const LoopCandidate& loop : estimate->loops) {
            loops.push_back(loop);
            loops.back().query += first;
            loops.back().match += first;
        }
    }
    return loops;
}

std::shared_ptr<const std::vector<LoopCandidate>> Study::sampled_meetings(
    const ResolvedConfig& config, Job& job) {
    const ResolvedConfig finder = resolve(estimating_config(config));
    return registered_.find_or_make("meetings " + finder.key(Stage::pose), [&] {
        return sample_meetings(context_for(finder, nullptr, job), drive(), database_drive());
    });
}

std::shared_ptr<const EstimatedReference> Study::estimated_reference(const ResolvedConfig& config,
                                                                     Job& job) {
    if (!facts_.estimates_reference()) return nullptr;
    const ResolvedConfig finder = resolve(estimating_config(config));
    return estimates_.find_or_make(finder.key(Stage::judge), [&] {
        const CheckedLoops checked = find_loops(config, job);
        return estimate_reference(drive(), map_drive(), checked, own_loops(config, job),
                                  finder.values, job);
    });
}

std::vector<LoopCandidate> Study::anchors_for(const ResolvedConfig& config,
                                              const EstimatedReference* estimate, Job& job) {
    if (estimate != nullptr) {
        // The method that found the estimate's loops needs only what it had then.
        const bool is_finder =
            resolve(estimating_config(config)).key(Stage::pose) == config.key(Stage::pose);
        return is_finder ? own_loops(config, job) : estimate->loops;
    }
    std::vector<LoopCandidate> anchors;
    if (has_map())
        std::ranges::copy_if(*sampled_meetings(config, job), std::back_inserter(anchors),
                             &LoopCandidate::is_trusted);
    return anchors;
}

std::shared_ptr<const EstimatedReference> Study::cached_estimate(const ResolvedConfig& config) {
    return facts_.estimates_reference()
               ? estimates_.find(resolve(estimating_config(config)).key(Stage::judge))
               : nullptr;
}

Result Study::run_stages(const ResolvedConfig& config, bool with_poses, bool with_check, Job& job,
                         const std::function<void(Result)>& on_ranked) {
    const ModelPointer learnt = model(config, job);
    JudgingInput input{.estimate = estimated_reference(config, job)};
    const StageContext context = context_for(config, learnt, job);
    const auto lists = shortlists(context);
    const Rankings rankings = run_rank(context, *lists, *comparisons(context, *lists));
    const auto judged = [&] {
        Result result = judge(config, drive(), map_drive(), *lists, rankings, input);
        result.model = learnt;
        if (learnt && !config.is_audit())
            warn_of_unused_pairs(*learnt, lists->schedule, !has_map(), result);
        return result;
    };
    if (!with_poses) return judged();

    if (on_ranked && !poses_.find(config.key(Stage::pose))) on_ranked(judged());
    auto estimates = poses(context, *lists, rankings);
    if (config.values[kRefine]) {
        estimates = refined_.find_or_make(config.key(Stage::verify), [&] {
            return run_refine(context, *lists, rankings, *estimates);
        });
    }
    input.poses = estimates.get();
    if (!with_check || odometry_.poses.empty()) return judged();

    const std::string key =
        config.key(Stage::pose) + resolve(estimating_config(config)).key(Stage::judge);
    const auto checked = checked_.find_or_make(key, [&] {
        const std::vector<LoopCandidate> anchors = anchors_for(config, input.estimate.get(), job);
        std::vector<LoopCandidate> candidates = registered(context, *lists, rankings, anchors);
        add_labelled_pairs(context, odometry_, candidates);
        return check_candidates(context, odometry_, std::move(candidates), anchors,
                                config.user_config.labels);
    });
    input.checked = checked.get();
    return judged();
}

PairInspection Study::inspect(const ResolvedConfig& config, int query, int match) {
    require_scan(drive(), query);
    require_scan(database_drive(), match);
    Job job;
    const StageContext context =
        context_for(config, models_.find(config.key(Stage::describe)), job);
    PairInspection pair =
        inspect_pair(context.pipeline.method(), {query, context.queries.prepared(query)},
                     {match, context.database.prepared(match)});
    pair.has_parts = !config.part_names().empty();
    rescore_pair(context, pair);
    show_imitation(queries_->source(), config.values, pair.query);
    show_imitation(database_->source(), config.values, pair.match);
    if (!drive().poses.empty() && !database_drive().poses.empty()) {
        pair.reference = database_drive().poses[match].inverse() * drive().poses[query];
    }
    const auto estimate = cached_estimate(config);
    if (estimate && estimate->shortfall.empty()) {
        pair.reference = estimate->database().poses[match].inverse() * estimate->drive.poses[query];
        pair.is_reference_estimated = true;
    }
    return pair;
}

void Study::rescore_pair(const StageContext& context, PairInspection& pair) {
    const auto compared = comparisons_.find(context.config.key(Stage::compare));
    if (!compared || context.config.is_audit()) return;
    const Schedule keyframes = schedule(context.config);
    const auto query = std::ranges::find(keyframes.queries, pair.query.number);
    if (query == keyframes.queries.end()) return;
    const auto entry = std::ranges::lower_bound(keyframes.database, pair.match.number);
    pair.comparison = context.pipeline.method().rescore(
        {static_cast<int>(entry - keyframes.database.begin()), pair.comparison},
        compared->up_to(query - keyframes.queries.begin()), &pair.trace);
}

DistanceMatrix Study::distance_matrix(const ResolvedConfig& config, int max_side, Job& job) {
    const StageContext context = context_for(config, model(config, job), job);
    const Schedule keyframes = schedule(config);
    DistanceMatrix matrix = *matrices_.find_or_make(
        fmt::format("{} {}", max_side, config.key(Stage::compare)),
        [&] { return compute_distance_matrix(context, keyframes, max_side); });
    if (!matrix.parts.empty() && !config.is_audit())
        fuse_parts(context.pipeline.method(), keyframes,
                   *comparisons(context, *shortlists(context)), matrix);
    const auto estimate = estimated_reference(config, job);
    const bool is_estimated = estimate && estimate->shortfall.empty();
    mark_revisits(keyframes, is_estimated ? estimate->drive : drive(),
                  is_estimated ? estimate->database() : database_drive(), config.values, matrix);
    return matrix;
}

IcpResult refine(const PairInspection& pair, const ResolvedConfig& config, const Job& job) {
    return refine_pair(*pair.query.scan, *pair.match.scan,
                       pair.estimate ? pair.estimate->T_match_query : Pose::Identity(),
                       config.values, job);
}

}  // namespace loopscope
