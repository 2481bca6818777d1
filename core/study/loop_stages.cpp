#include "core/study/loop_stages.h"

#include <fmt/format.h>

#include "core/base/packing.h"
#include "core/study/drive_odometry.h"

namespace loopscope {
namespace {

constexpr CachedStage<JointOdometry> kOdometry{"odometry", 1};
constexpr CachedStage<std::shared_ptr<RegistrationMemo>> kRegistrations{"registration", 4};
constexpr CachedStage<ClosedLoops> kFoundLoops{"loops", 4};
constexpr CachedStage<ClosedLoops> kCheckedLoops{"consistency", 8};
constexpr CachedStage<GraphSolution> kGraphs{"graph", 8};
constexpr CachedStage<EstimatedReference> kEstimates{"estimate", 4};

/// Adds the pairs that the user labelled true and that are no candidates yet, each with the
/// method's pose. A loop that the user added gets the user's pose.
void add_labelled_pairs(const StageContext& context, const JointNumbers& numbers, LoopSpan span,
                        std::vector<LoopCandidate>& candidates) {
    const UserConfig& user_config = context.config.user_config;
    const auto all_added = user_config.all_added();
    const ScanStore::Reader& queries =
        span == LoopSpan::within_map ? context.database : context.queries;
    const ScanStore::Reader& matches =
        span == LoopSpan::within_drive ? context.queries : context.database;
    for (const auto& [id, is_true] : user_config.all_labels()) {
        if (!is_true || id.span != span || !numbers.holds(id)) continue;
        const int query = id.pair.first;
        const int match = id.pair.second;
        LoopCandidate candidate{numbers.joint(id).first, numbers.joint(id).second};
        const auto listed = std::ranges::find_if(candidates, [&](const LoopCandidate& one) {
            return one.query == candidate.query && one.match == candidate.match;
        });
        if (const auto added = all_added.find(id); added != all_added.end()) {
            candidate.estimate = PoseEstimate{added->second.T_match_query};
            (listed != candidates.end() ? *listed : candidates.emplace_back()) = candidate;
            continue;
        }
        if (listed != candidates.end()) continue;
        const DescribedScanPointer from = queries.described(query);
        const DescribedScanPointer to = matches.described(match);
        if (!from->descriptor || !to->descriptor) continue;
        candidate.estimate = context.pipeline.estimate_pose(
            *from, [&] { return queries.prepared(query); }, *to,
            [&] { return matches.prepared(match); },
            context.pipeline.method().compare(*from->descriptor, *to->descriptor, nullptr));
        candidates.push_back(candidate);
    }
}

/// A value that the user chose counts for a verdict even where it is the parameter's default.
std::string verdict_key(const ResolvedConfig& finder) {
    const RegistrationOptions options = RegistrationOptions::for_verdicts(finder.values);
    return fmt::format("{} {} {} {} {} ", finder.key(Stage::preprocess), options.method,
                       options.voxel_m, options.reach_m, options.iterations);
}

std::string finder_key(const ResolvedConfig& finder) {
    return verdict_key(finder) + finder.key(Stage::judge);
}

}  // namespace

LoopStages::LoopStages(Retrieval retrieval, const DriveFacts& facts, ParameterValues settings,
                       KnownOdometries known)
    : retrieval_(std::move(retrieval)),
      facts_(facts),
      settings_(std::move(settings)),
      known_(std::move(known)) {
    for (const Drive* drive : retrieval_.drives()) {
        numbers_.first_query = numbers_.scans;
        numbers_.scans += session_sizes_.emplace_back(static_cast<int>(drive->scans.size()));
    }
}

std::shared_ptr<const JointOdometry> LoopStages::odometry(Job& job) const {
    return retrieval_.cache().find_or_make(kOdometry, "", [&] {
        std::vector<ScanOdometry> sessions;
        for (const Drive* drive : retrieval_.drives()) {
            const auto known = known_.find(sessions.size());
            sessions.push_back(
                known != known_.end()
                    ? known->second
                    : match_odometry(*drive, settings_, retrieval_.queries().disk(), job));
        }
        return JointOdometry(std::move(sessions));
    });
}

void LoopStages::with_registrar(const ResolvedConfig& config, Job& job,
                                const std::function<void(PairRegistrar&)>& work) const {
    const ResolvedConfig finder = finder_for(config);
    const StageContext context = retrieval_.context_for(finder, nullptr, job);
    const std::string disk_key = context.disk_key + " registration " + verdict_key(finder);
    const std::shared_ptr<RegistrationMemo> memo =
        *retrieval_.cache().find_or_make(kRegistrations, verdict_key(finder), [&] {
            auto loaded = std::make_shared<RegistrationMemo>();
            if (const auto bytes = context.disk ? context.disk->find(disk_key) : std::nullopt)
                loaded->deserialise(*bytes);
            return loaded;
        });
    const std::size_t known = memo->size();
    PairRegistrar registrar(
        [&](int scan) {
            return scan < numbers_.first_query
                       ? context.database.prepared(scan)
                       : context.queries.prepared(scan - numbers_.first_query);
        },
        RegistrationOptions::for_verdicts(finder.values), *memo);
    work(registrar);
    if (context.disk != nullptr && memo->size() > known)
        context.disk->store(disk_key, memo->serialise());
}

std::vector<LoopCandidate> LoopStages::candidates_of(const Retrieval& retrieval,
                                                     const ResolvedConfig& config, LoopSpan span,
                                                     Job& job) const {
    const StageContext context = retrieval.context_for(config, retrieval.model(config, job), job);
    const Rankings rankings = retrieval.rankings(context);
    const auto poses = retrieval.poses(context, rankings);
    const auto lists = retrieval.shortlists(context);
    const Schedule& schedule = lists->schedule;
    std::vector<LoopCandidate> candidates;
    for (std::size_t i = 0; i < schedule.queries.size(); ++i) {
        const std::vector<int>& entries = rankings.of_query[i].entries;
        if (entries.empty()) continue;
        const auto [query, match] =
            numbers_.joint({{schedule.queries[i], schedule.database[entries.front()]}, span});
        candidates.push_back({query, match, poses->of_query[i]});
    }
    if (&retrieval == &retrieval_) add_labelled_pairs(context, numbers_, span, candidates);
    return candidates;
}

/// A query's one best match would hide its matches in other sessions, so each is searched in turn.
std::vector<LoopCandidate> LoopStages::candidates_of_sessions(const ResolvedConfig& finder,
                                                              Job& job) const {
    const std::vector<const Drive*> drives = retrieval_.drives();
    const std::size_t last = drives.size() - 1;
    std::vector<LoopCandidate> candidates;
    for (std::size_t later = drives[0]->is_cloud() ? 1 : 0; later <= last; ++later) {
        // With one map drive, the run's own candidates are those between the two.
        for (std::size_t earlier = last == 1 ? later : 0; earlier <= later; ++earlier) {
            DriveFacts facts = facts_;
            facts.has_map = earlier != later;
            facts.has_cloud = drives[earlier]->is_cloud();
            const LoopSpan span = later < last      ? LoopSpan::within_map
                                  : earlier == last ? LoopSpan::within_drive
                                                    : LoopSpan::to_database;
            std::ranges::copy(candidates_of(retrieval_.between(later, earlier),
                                            {finder.user_config, facts}, span, job),
                              std::back_inserter(candidates));
        }
    }
    const StageContext context = retrieval_.context_for(finder, nullptr, job);
    for (const LoopSpan span : {LoopSpan::within_map, LoopSpan::within_drive})
        add_labelled_pairs(context, numbers_, span, candidates);
    return candidates;
}

LoopLabels LoopStages::joint_labels(const ResolvedConfig& config) const {
    LoopLabels labels;
    for (const auto& [id, is_true] : config.user_config.all_labels())
        labels[numbers_.joint(id)] = is_true;
    return labels;
}

GraphSolver LoopStages::solver(Job& job) const {
    return [this, &job](std::vector<GraphEdge> loops, const std::optional<Drift>& drift) {
        return solve(std::move(loops), {.drift = drift}, job);
    };
}

ClosedLoops LoopStages::close(const ResolvedConfig& config, std::vector<LoopCandidate> candidates,
                              Job& job) const {
    const auto joint = odometry(job);
    const ParameterValues protocol = finder_for(config).values;
    const LoopClosingOptions options{
        {.is_matched = std::ranges::all_of(joint->sessions, &ScanOdometry::is_matched),
         .kind = facts_.scan_kind(),
         .may_have_storeys = facts_.profile.ceiling_m > 0},
        {protocol[kSpacing], protocol[kExclude], protocol[kRadius]},
        joint_labels(config)};
    ClosedLoops closed;
    with_registrar(config, job, [&](PairRegistrar& registrar) {
        closed = close_loops(*joint, std::move(candidates), options, registrar, solver(job), job);
    });
    return closed;
}

std::shared_ptr<const ClosedLoops> LoopStages::find_loops(const ResolvedConfig& config,
                                                          Job& job) const {
    const ResolvedConfig finder = finder_for(config);
    return retrieval_.cache().find_or_make(kFoundLoops, finder_key(finder), [&] {
        std::vector<LoopCandidate> candidates =
            candidates_of(retrieval_, finder, LoopSpan::to_database, job);
        if (retrieval_.has_map())
            std::ranges::copy(candidates_of_sessions(finder, job), std::back_inserter(candidates));
        return close(finder, std::move(candidates), job);
    });
}

std::string LoopStages::check_key(const ResolvedConfig& config) const {
    return config.key(Stage::pose) + finder_key(finder_for(config));
}

bool LoopStages::is_checked(const ResolvedConfig& config) const {
    return retrieval_.cache().find(kCheckedLoops, check_key(config)) != nullptr;
}

std::shared_ptr<const ClosedLoops> LoopStages::check(const ResolvedConfig& config, Job& job) const {
    return retrieval_.cache().find_or_make(kCheckedLoops, check_key(config), [&] {
        const auto candidates = [&] {
            return candidates_of(retrieval_, config, LoopSpan::to_database, job);
        };
        // With ground truth, the check shows what a method's own loops can confirm.
        if (facts_.has_reference && !facts_.has_map) return close(config, candidates(), job);
        ClosedLoops closed = *find_loops(config, job);
        if (finder_for(config).key(Stage::pose) == config.key(Stage::pose)) return closed;
        with_registrar(config, job, [&](PairRegistrar& registrar) {
            closed = check_against(closed, candidates(), joint_labels(config), registrar, job);
        });
        return closed;
    });
}

std::shared_ptr<const EstimatedReference> LoopStages::estimate(const ResolvedConfig& config,
                                                               Job& job) const {
    if (!facts_.estimates_reference()) return nullptr;
    const ResolvedConfig finder = finder_for(config);
    return retrieval_.cache().find_or_make(kEstimates, finder_key(finder), [&] {
        const auto joint = odometry(job);
        if (joint->poses.empty())
            return EstimatedReference{.shortfall =
                                          "the scans overlap too little to give an odometry"};
        return estimate_reference(*joint, *find_loops(config, job), finder, solver(job));
    });
}

std::shared_ptr<const EstimatedReference> LoopStages::cached_estimate(
    const ResolvedConfig& config) const {
    return facts_.estimates_reference()
               ? retrieval_.cache().find(kEstimates, finder_key(finder_for(config)))
               : nullptr;
}

std::shared_ptr<const GraphSolution> LoopStages::solve(std::vector<GraphEdge> loops,
                                                       GraphOptions options, Job& job) const {
    std::ranges::stable_sort(loops, {},
                             [](const GraphEdge& loop) { return std::pair(loop.to, loop.from); });
    const auto joint = odometry(job);
    options.heading = joint->heading;
    std::string key =
        pack(joint->poses, weighs_loops(loops, options.is_robust), options.drift.value_or(Drift()));
    for (const GraphEdge& loop : loops)
        key += pack(loop.from, loop.to, loop.T_from_to, loop.deviations, loop.is_forced,
                    loop.is_confirmed);
    for (const PositionPrior& prior : options.priors)
        key += pack(prior.vertex, prior.place, prior.deviation_m);
    key = hash_of(key);
    return retrieval_.cache().find_or_make(kGraphs, key, [&] {
        GraphSolution solution;
        find_or_compute(
            retrieval_.queries().disk(),
            [&] {
                return retrieval_.queries().fingerprint() + retrieval_.database().fingerprint() +
                       " graph " + key;
            },
            [&] { solution = optimise_graph(joint->view(), loops, options, job); }, solution);
        if (options.priors.empty()) links(loops).set_apart(solution.poses);
        return solution;
    });
}

}  // namespace loopscope
