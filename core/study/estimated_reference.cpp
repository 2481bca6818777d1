#include "core/study/estimated_reference.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/base/text.h"
#include "core/config/presets.h"
#include "core/mapping/pose_graph.h"

namespace loopscope {
namespace {

constexpr std::size_t kMinConfirmedLoops = 5;

// A revisit is well placed if its position is known to within this share of the revisit radius.
constexpr double kWellPlacedRadii = 0.25;
constexpr double kMinWellPlacedShare = 0.8;

/// The share of the estimate's own revisits that the confirmed loops hold in place.
double well_placed_share(const EstimatedReference& estimate, const JointOdometry& odometry,
                         const Drift& drift, const ParameterValues& settings) {
    const Drive& drive = estimate.drive;
    const PlanarOdometry path(odometry.view(), drift.correction_rad_per_m);
    LoopGraph graph(path);
    for (const LoopCandidate& loop : estimate.loops) {
        if (loop.registration)
            graph.add(to_planar_loop(odometry.poses, loop.query, loop.match,
                                     loop.registration->T_match_query));
    }
    const Schedule schedule = estimate.map
                                  ? schedule_against(drive.poses, estimate.map->poses, settings)
                                  : schedule_within(drive.odometry, settings);
    const std::vector<NearestPlace> nearest =
        nearest_places(schedule, drive.poses, estimate.database().poses, settings);
    double revisits = 0;
    double well_placed = 0;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (!nearest[i].is_within(settings[kRadius])) continue;
        revisits += 1;
        if (graph.test({odometry.first_query + schedule.queries[i], nearest[i].scan})
                .position_deviation_m(drift.rate) <= kWellPlacedRadii * settings[kRadius])
            well_placed += 1;
    }
    return revisits > 0 ? well_placed / revisits : 1;
}

std::string shortfall_of(const EstimatedReference& estimate, const JointOdometry& odometry,
                         const CheckedLoops& checked, const ParameterValues& settings) {
    const std::size_t loops = estimate.database_loops;
    if (!estimate.drift || loops < kMinConfirmedLoops) {
        const auto ambiguous = std::ranges::count(checked.check.verdicts, Consistency::ambiguous,
                                                  &ConsistencyVerdict::outcome);
        return fmt::format(
            "{} could be confirmed and it takes {}; {} ambiguous. {} places may look alike",
            loops == 0 ? "no loop" : "only " + counted(loops, "loop"), kMinConfirmedLoops,
            with_commas(ambiguous) + (ambiguous == 1 ? " is" : " are"),
            estimate.map ? "The drives may share no place, or their"
                         : "The drive may revisit no place, or its");
    }
    const double share = well_placed_share(estimate, odometry, *estimate.drift, settings);
    if (share >= kMinWellPlacedShare) return {};
    return fmt::format(
        "the {} hold only {:.0f} % of the likely revisits in place, and it takes {:.0f} %",
        counted(loops, "confirmed loop"), 100 * share, 100 * kMinWellPlacedShare);
}

}  // namespace

UserConfig estimating_config(const ResolvedConfig& judged) {
    constexpr double kMinSpacingM = 0.5;
    UserConfig config;
    if (find_preset(judged.user_config.preset).measures_scans)
        config.choose_preset(judged.user_config.preset);
    for (const auto& [name, value] : judged.user_config.overrides.entries()) {
        if (const ParameterSpec& parameter = find_parameter(name); parameter.stage == Stage::read)
            config.overrides.set(parameter, value);
    }
    // A protocol for a small place has nearer keyframes, and lets them meet sooner.
    const double exclude_m = judged.values[kExclude];
    if (exclude_m > 0 && exclude_m < config.overrides[kExclude]) {
        config.overrides.set(kExclude, exclude_m);
        config.overrides.set(kSpacing, std::clamp(judged.values[kSpacing], kMinSpacingM,
                                                  config.overrides[kSpacing]));
        config.overrides.set(kRadius, std::min(judged.values[kRadius], config.overrides[kRadius]));
    }
    config.copy_edits_from(judged.user_config);
    return config;
}

void add_labelled_pairs(const StageContext& context, const JointOdometry& odometry,
                        std::vector<LoopCandidate>& candidates) {
    const UserConfig& user_config = context.config.user_config;
    for (const auto& [pair, is_true] : user_config.labels) {
        if (!is_true || !odometry.holds(pair)) continue;
        const int query = pair.first;
        const int match = pair.second;
        const auto listed = std::ranges::find_if(candidates, [&](const LoopCandidate& one) {
            return one.query == odometry.first_query + query && one.match == match;
        });
        LoopCandidate candidate{odometry.first_query + query, match};
        if (const auto added = user_config.graph_edits.added.find(pair);
            added != user_config.graph_edits.added.end()) {
            candidate.estimate = PoseEstimate{added->second.T_match_query};
            (listed != candidates.end() ? *listed : candidates.emplace_back()) = candidate;
            continue;
        }
        if (listed != candidates.end()) continue;
        const DescribedScanPointer from = context.queries.described(query);
        const DescribedScanPointer to = context.database.described(match);
        if (!from->descriptor || !to->descriptor) continue;
        candidate.estimate = context.pipeline.estimate_pose(
            *from, [&] { return context.queries.prepared(query); }, *to,
            [&] { return context.database.prepared(match); },
            context.pipeline.method().compare(*from->descriptor, *to->descriptor, nullptr));
        candidates.push_back(candidate);
    }
}

std::vector<GraphEdge> to_edges(std::span<const LoopCandidate> loops, bool has_images) {
    std::vector<GraphEdge> edges;
    for (const LoopCandidate& loop : loops) {
        if (loop.registration)
            edges.push_back(confirmed_edge(loop.query, loop.match, loop.registration->T_match_query,
                                           has_images));
    }
    return edges;
}

EstimatedReference estimate_reference(const Drive& drive, const Drive* map,
                                      const CheckedLoops& checked,
                                      std::span<const LoopCandidate> own_loops,
                                      const ParameterValues& settings, Job& job) {
    const JointOdometry odometry(drive, map);
    EstimatedReference estimate{
        .drive = drive, .loops = checked.confirmed(), .drift = checked.check.drift};
    estimate.database_loops = estimate.loops.size();
    estimate.loops.insert(estimate.loops.end(), own_loops.begin(), own_loops.end());
    job.report({"Optimising the estimated reference", 0, 0});
    const std::vector<Pose> poses = optimise_graph(
        odometry.view(), to_edges(estimate.loops, drive.has_images()), true, job, estimate.drift);
    estimate.drive.poses.assign(poses.begin() + odometry.first_query, poses.end());
    if (map != nullptr)
        estimate.map.emplace(*map).poses.assign(poses.begin(),
                                                poses.begin() + odometry.first_query);
    estimate.shortfall = shortfall_of(estimate, odometry, checked, settings);
    return estimate;
}

std::vector<Pose> EstimatedReference::joint_poses() const {
    std::vector<Pose> poses = map ? map->poses : std::vector<Pose>();
    poses.insert(poses.end(), drive.poses.begin(), drive.poses.end());
    return poses;
}

}  // namespace loopscope
