#include "core/study/study.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/reference/judging.h"
#include "core/study/drive_odometry.h"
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

constexpr std::string_view kNoRelativeScores =
    "No match has a relative score, so only a raw threshold can accept one. That score takes a "
    "sequence of scans, and distances to more than the best match.";

constexpr CachedStage<DistanceMatrix> kMatrices{"matrix", 4};

Retrieval retrieval_of(Drive drive, std::optional<Drive> map, const StudyOptions& options) {
    auto queries = std::make_shared<ScanStore>(std::move(drive), false, options.budget);
    return {queries,
            map ? std::make_shared<ScanStore>(std::move(*map), true, options.budget) : queries,
            options.stages};
}

DriveFacts facts_of(std::vector<const Drive*> drives, const ParameterValues& settings, Job& job) {
    std::ranges::reverse(drives);
    // A lone scan must not change the settings, or the map would be described anew for each.
    const bool is_lone = drives.front()->scans.size() == 1 && drives.back()->scans.size() > 1;
    DriveFacts facts{.profile = profile_drives({drives.begin() + (is_lone ? 1 : 0), drives.end()},
                                               settings, job),
                     .has_map = drives.size() > 1,
                     .has_cloud = drives.size() == 2 && drives.back()->is_cloud(),
                     .has_odometry = true,
                     .protocol_scale = 0};
    if (drives.back()->is_cloud()) {
        // Further out, a virtual scan shows far more than the few rays of a real one.
        constexpr double kAlikeReachShare = 0.6;
        facts.profile.reach_m *= kAlikeReachShare;
        facts.profile.has_several_heights = true;
    }
    for (const Drive* one : drives) {
        if (one->is_cloud()) continue;
        facts.has_reference &= !one->ground_truth.empty();
        facts.has_odometry &= !one->odometry.empty() ||
                              (facts.has_map && one->has_trajectory() && can_have_odometry(*one));
        facts.is_unordered |= one->is_unordered;
        facts.protocol_scale =
            std::max(facts.protocol_scale,
                     one->has_trajectory() ? protocol_scale_for(one->path(), facts.has_map) : 1);
        facts.has_images |= one->has_images();
        facts.can_level_by_pose &= !one->odometry.empty();
        facts.can_level_by_extrinsic &= one->up_by_extrinsic().has_value();
        facts.has_fixes |= !one->ground_truth.projection.empty();
        facts.has_stereo |= one->stereo != nullptr;
        facts.can_accumulate |= !one->stereo && !one->odometry.empty();
    }
    return facts;
}

double reference_noise_of(const std::vector<const Drive*>& drives) {
    double noise_m = 0;
    for (const Drive* one : drives) {
        if (!one->is_cloud()) noise_m = std::max(noise_m, one->ground_truth.noise_m());
    }
    return noise_m;
}

}  // namespace

Study::Study(Drive drive, std::optional<Drive> map, const ParameterValues& settings, Job& job,
             StudyOptions options)
    : retrieval_(retrieval_of(std::move(drive), std::move(map), options)),
      facts_(facts_of(retrieval_.drives(), settings, job)),
      loop_stages_(retrieval_, facts_, settings, std::move(options.odometries)),
      is_provisional_(options.is_provisional),
      reference_noise_m_(reference_noise_of(drives())) {}

ReferencePoses Study::reference(const EstimatedReference* estimate) const {
    if (estimate != nullptr && estimate->shortfall.empty()) return estimate->reference();
    const GroundTruth& own = drive().ground_truth;
    const GroundTruth& other = database_drive().ground_truth;
    return {own.poses, other.poses, own.has_headings && other.has_headings,
            !own.projection.empty() && !other.projection.empty(), reference_noise_m_};
}

std::string Study::readiness(const ResolvedConfig& config) const {
    return fmt::format("{} {} {}", retrieval_.cached_model(config) != nullptr,
                       retrieval_.cached_comparisons(config) != nullptr,
                       fmt::ptr(loop_stages_.cached_estimate(config).get()));
}

Result Study::run(const ResolvedConfig& config, Job& job,
                  const std::function<void(Result)>& on_early) const {
    return run_stages(config, true, config.values[kConsistency], job, on_early);
}

Result Study::run_for_scores(const ResolvedConfig& config, Job& job) const {
    if (facts_.is_unordered)
        throw InputError(drive().name,
                         "settings cannot be scored on scans that are not a sequence. Name their "
                         "reference poses with --poses.");
    if (const auto estimate = loop_stages_.estimate(config, job);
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

Result Study::run_stages(const ResolvedConfig& config, bool with_poses, bool with_check, Job& job,
                         const std::function<void(Result)>& on_early) const {
    const ModelPointer learnt = model(config, job);
    JudgingInput input{.estimate = loop_stages_.estimate(config, job)};
    if (input.estimate) input.odometry = loop_stages_.odometry(job);
    const StageContext context = retrieval_.context_for(config, learnt, job);
    const auto lists = retrieval_.shortlists(context);
    const Rankings rankings = retrieval_.rankings(context);
    const auto judged = [&](bool is_check_pending) {
        Result result = judge(*this, config, *lists, rankings, input);
        result.model = learnt;
        result.check_pending = is_check_pending;
        if (config.score == Score::relative) add_relative_scores(result, job);
        if (learnt && !config.is_audit())
            warn_of_unused_pairs(*learnt, lists->schedule, !has_map(), result);
        return result;
    };
    if (!with_poses) return judged(false);
    with_check &= has_trajectories() && std::ranges::all_of(drives(), [](const Drive* one) {
                      return can_have_odometry(*one);
                  });
    if (on_early && !retrieval_.cached_poses(config)) on_early(judged(with_check));
    const auto poses = retrieval_.verified(context, rankings);
    input.poses = poses.get();
    if (!with_check) return judged(false);
    if (on_early && !input.estimate && !loop_stages_.is_checked(config)) on_early(judged(true));
    input.odometry = loop_stages_.odometry(job);
    if (!input.odometry->poses.empty()) input.checked = loop_stages_.check(config, job);
    return judged(false);
}

void Study::add_relative_scores(Result& result, Job& job) const {
    if (result.config.is_audit() || result.has_relative_scores()) return;
    // Scans that are no sequence have no travel.
    if (!facts_.is_unordered) {
        const auto scores = retrieval_.relative_scores(result.config, result.model, job);
        for (std::size_t i = 0; i < result.loops.size(); ++i)
            result.loops[i].relative = (*scores)[i];
        result.measure();
    }
    if (result.config.score == Score::relative && !result.has_relative_scores() &&
        std::ranges::any_of(result.loops, &Loop::has_match) &&
        std::ranges::count(result.warnings, kNoRelativeScores) == 0)
        result.warnings.emplace_back(kNoRelativeScores);
}

PairInspection Study::inspect(const ResolvedConfig& config, int query, int match) const {
    require_scan(drive(), query);
    require_scan(database_drive(), match);
    Job job;
    const StageContext context =
        retrieval_.context_for(config, retrieval_.cached_model(config), job);
    PairInspection pair =
        inspect_pair(context.pipeline.method(), {query, context.queries.prepared(query)},
                     {match, context.database.prepared(match)});
    pair.has_parts = !config.part_names().empty();
    rescore_pair(context, pair);
    show_imitation(retrieval_.queries().source(), config.values, pair.query);
    show_imitation(retrieval_.database().source(), config.values, pair.match);
    const auto estimate = loop_stages_.cached_estimate(config);
    if (const ReferencePoses poses = reference(estimate.get());
        !poses.empty() && poses.has_headings) {
        pair.reference = poses.T_match_query(query, match);
        pair.is_reference_estimated = estimate != nullptr;
    }
    return pair;
}

void Study::rescore_pair(const StageContext& context, PairInspection& pair) const {
    const auto compared = retrieval_.cached_comparisons(context.config);
    if (!compared || context.config.is_audit()) return;
    const Schedule keyframes = retrieval_.schedule(context.config);
    const auto query = std::ranges::find(keyframes.queries, pair.query.number);
    if (query == keyframes.queries.end()) return;
    const auto entry = std::ranges::lower_bound(keyframes.database, pair.match.number);
    pair.comparison = context.pipeline.method().rescore(
        {static_cast<int>(entry - keyframes.database.begin()), pair.comparison},
        compared->up_to(query - keyframes.queries.begin()), &pair.trace);
}

DistanceMatrix Study::distance_matrix(const ResolvedConfig& config, int max_side, Job& job) const {
    const StageContext context = retrieval_.context_for(config, model(config, job), job);
    const Schedule keyframes = retrieval_.schedule(config);
    DistanceMatrix matrix = *retrieval_.cache().find_or_make(
        kMatrices, fmt::format("{} {}", max_side, config.key(Stage::compare)),
        [&] { return compute_distance_matrix(context, keyframes, max_side); });
    if (!matrix.parts.empty() && !config.is_audit())
        fuse_parts(context.pipeline.method(), keyframes, *retrieval_.comparisons(context), matrix);
    const auto estimate = loop_stages_.estimate(config, job);
    mark_revisits(keyframes, reference(estimate.get()), config.values, matrix);
    return matrix;
}

IcpResult refine(const PairInspection& pair, const ResolvedConfig& config, const Job& job) {
    return refine_pair(*pair.query.scan, *pair.match.scan,
                       pair.estimate ? pair.estimate->T_match_query : Pose::Identity(),
                       config.values, job);
}

}  // namespace loopscope
