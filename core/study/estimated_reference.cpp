#include "core/study/estimated_reference.h"

#include <fmt/format.h>
#include <set>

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
double well_placed_share(const EstimatedReference& estimate, const Drift& drift,
                         const ParameterValues& settings) {
    const Drive& drive = estimate.drive;
    const PlanarOdometry path(drive.odometry, drift.correction_rad_per_m);
    LoopGraph graph(path);
    for (const LoopCandidate& loop : estimate.loops) {
        if (loop.registration)
            graph.add(to_planar_loop(drive.odometry, loop.query, loop.match,
                                     loop.registration->T_match_query));
    }
    const Schedule schedule = schedule_within(drive.odometry, settings);
    const std::vector<NearestPlace> nearest =
        nearest_places(schedule, drive.poses, drive.poses, settings);
    double revisits = 0;
    double well_placed = 0;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (!nearest[i].is_within(settings[kRadius])) continue;
        revisits += 1;
        if (graph.test({schedule.queries[i], nearest[i].scan}).position_deviation_m(drift.rate) <=
            kWellPlacedRadii * settings[kRadius])
            well_placed += 1;
    }
    return revisits > 0 ? well_placed / revisits : 1;
}

std::string shortfall_of(const EstimatedReference& estimate, const CheckedLoops& checked,
                         const ParameterValues& settings) {
    if (!estimate.drift || estimate.loops.size() < kMinConfirmedLoops) {
        const auto ambiguous = std::ranges::count(checked.check.verdicts, Consistency::ambiguous,
                                                  &ConsistencyVerdict::outcome);
        return fmt::format(
            "{} could be confirmed and it takes {}; {} ambiguous. The drive may revisit no place, "
            "or its places may look alike",
            estimate.loops.empty() ? "no loop" : "only " + counted(estimate.loops.size(), "loop"),
            kMinConfirmedLoops, with_commas(ambiguous) + (ambiguous == 1 ? " is" : " are"));
    }
    const double share = well_placed_share(estimate, *estimate.drift, settings);
    if (share >= kMinWellPlacedShare) return {};
    return fmt::format(
        "the {} hold only {:.0f} % of the likely revisits in place, and it takes {:.0f} %",
        counted(estimate.loops.size(), "confirmed loop"), 100 * share, 100 * kMinWellPlacedShare);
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
    config.labels = judged.user_config.labels;
    return config;
}

void add_labelled_pairs(const StageContext& context, const LoopLabels& labels, int scans,
                        std::vector<LoopCandidate>& candidates) {
    std::set<std::pair<int, int>> listed;
    for (const LoopCandidate& candidate : candidates)
        listed.emplace(candidate.query, candidate.match);
    for (const auto& [pair, is_true] : labels) {
        if (!is_true || listed.contains(pair) || std::min(pair.first, pair.second) < 0 ||
            std::max(pair.first, pair.second) >= scans)
            continue;
        const int query = pair.first;
        const int match = pair.second;
        const DescribedScanPointer from = context.queries.described(query);
        const DescribedScanPointer to = context.queries.described(match);
        if (!from->descriptor || !to->descriptor) continue;
        candidates.push_back(
            {query, match,
             context.pipeline.estimate_pose(
                 *from, [&] { return context.queries.prepared(query); }, *to,
                 [&] { return context.queries.prepared(match); },
                 context.pipeline.method().compare(*from->descriptor, *to->descriptor, nullptr))});
    }
}

EstimatedReference estimate_reference(const Drive& drive, const CheckedLoops& checked,
                                      const ParameterValues& settings, Job& job) {
    EstimatedReference estimate{drive, checked.confirmed(), checked.check.drift};
    std::vector<GraphEdge> edges;
    for (const LoopCandidate& loop : estimate.loops) {
        if (!loop.registration) continue;
        edges.push_back(loop_edge(loop.query, loop.match, {loop.registration->T_match_query},
                                  !drive.has_images()));
        edges.back().is_confirmed = true;
    }
    job.report({"Optimising the estimated reference", 0, 0});
    estimate.drive.poses = optimise_graph(drive.odometry, edges, true, job, estimate.drift);
    estimate.shortfall = shortfall_of(estimate, checked, settings);
    return estimate;
}

}  // namespace loopscope
