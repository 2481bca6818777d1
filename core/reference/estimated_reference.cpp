#include "core/reference/estimated_reference.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/config/presets.h"
#include "core/preprocess/imitation.h"

namespace loopscope {
namespace {

constexpr std::size_t kMinConfirmedLoops = 5;

// A revisit is well placed if its position is known to within this share of the revisit radius.
constexpr double kWellPlacedRadii = 0.25;
constexpr double kMinWellPlacedShare = 0.8;

/// The share of the estimate's own revisits that the confirmed loops hold in place.
double well_placed_share(const EstimatedReference& estimate, const JointOdometry& odometry,
                         const BackEnd& back_end, const ParameterValues& settings) {
    const std::vector<Pose>& queries = estimate.reference().queries;
    const std::vector<Pose>& database = estimate.reference().database;
    const Schedule schedule = estimate.map_poses.empty()
                                  ? schedule_within(odometry.poses, settings)
                                  : schedule_against(queries, database, settings);
    const std::vector<NearestPlace> nearest = nearest_places(schedule, queries, database, settings);
    double revisits = 0;
    double well_placed = 0;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (!nearest[i].is_within(settings[kRadius])) continue;
        revisits += 1;
        const Cycle cycle =
            back_end.predict(odometry.numbers.first_query + schedule.queries[i], nearest[i].scan);
        if (back_end.deviation_m(cycle) <= kWellPlacedRadii * settings[kRadius]) well_placed += 1;
    }
    return revisits > 0 ? well_placed / revisits : 1;
}

/// `loops` counts those that join a query with the database.
std::string shortfall_of(const EstimatedReference& estimate, std::size_t loops,
                         const JointOdometry& odometry, const ClosedLoops& closed,
                         const ParameterValues& settings) {
    if (loops < kMinConfirmedLoops) {
        const auto ambiguous = std::ranges::count(closed.verdicts, Consistency::ambiguous,
                                                  &ConsistencyVerdict::outcome);
        const auto lost =
            std::ranges::count(closed.verdicts, true, &ConsistencyVerdict::doubts_odometry);
        return fmt::format("{} could be confirmed and it takes {}; {} ambiguous. {}",
                           loops == 0 ? "no loop" : "only " + counted(loops, "loop"),
                           kMinConfirmedLoops,
                           with_commas(ambiguous) + (ambiguous == 1 ? " is" : " are"),
                           lost > 0 ? fmt::format("The odometry contradicts {} that agree with "
                                                  "each other, so it may be at fault",
                                                  counted(lost, "loop"))
                           : estimate.map_poses.empty()
                               ? "The drive may revisit no place, or its places may look alike"
                               : "The drives may share no place, or their places may look alike");
    }
    const double share = well_placed_share(estimate, odometry, *closed.back_end, settings);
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
    config.overrides.overlay(judged.user_config.site_settings());
    // A protocol for a small place has nearer keyframes, and lets them meet sooner.
    const double exclude_m = judged.values[kExclude];
    if (exclude_m > 0 && exclude_m < config.overrides[kExclude]) {
        config.overrides.set(kExclude, exclude_m);
        config.overrides.set(kSpacing, std::clamp(judged.values[kSpacing], kMinSpacingM,
                                                  config.overrides[kSpacing]));
        if (judged.choice_for(kImitateTurn) != nullptr)
            config.overrides.set(kTurn, judged.values[kTurn]);
        config.overrides.set(kRadius, std::min(judged.values[kRadius], config.overrides[kRadius]));
    }
    config.copy_edits_from(judged.user_config);
    return config;
}

EstimatedReference estimate_reference(const JointOdometry& odometry, const ClosedLoops& closed,
                                      const ResolvedConfig& finder, const GraphSolver& solve) {
    const JointNumbers& numbers = odometry.numbers;
    const auto& switches = finder.user_config.graph_edits.switches;
    std::vector<GraphEdge> loops;
    std::size_t to_database = 0;
    for (const GraphEdge& edge : confirmed_loops(*closed.back_end)) {
        const LoopId loop = numbers.own(edge.to, edge.from);
        const bool is_own = loop.span != LoopSpan::to_database;
        if (!is_own || !switches.contains(loop) || switches.at(loop)) loops.push_back(edge);
        to_database += is_own ? 0 : 1;
    }
    EstimatedReference estimate{.loops = loops.size(), .drift = closed.back_end->drift()};
    const auto solution = solve(std::move(loops), estimate.drift);
    const auto first_query = solution->poses.begin() + numbers.first_query;
    estimate.map_poses.assign(solution->poses.begin(), first_query);
    estimate.poses.assign(first_query, solution->poses.end());
    estimate.graph_problem = solution->problem;
    estimate.shortfall = shortfall_of(estimate, to_database, odometry, closed, finder.values);
    return estimate;
}

std::vector<Pose> EstimatedReference::joint_poses() const {
    std::vector<Pose> joint = map_poses;
    joint.insert(joint.end(), poses.begin(), poses.end());
    return joint;
}

}  // namespace loopscope
