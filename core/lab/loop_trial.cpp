#include "core/lab/loop_trial.h"

#include <algorithm>
#include <cmath>

#include "core/evaluation/trajectory_error.h"

namespace loopscope::lab {

namespace {

/// A true match under a wrong pose harms a map as a false one does.
bool misleads(const Loop& loop) {
    if (!loop.is_true || !loop.error) return !loop.is_true;
    return !PoseError{loop.pose->has_translation ? loop.error->translation_m : 0,
                      loop.error->rotation_deg}
                .is_success();
}

}  // namespace

LoopTrial try_loops(Lab& lab, const State& state, Job& job) {
    const auto study = lab.study(state, job);
    const LabMethod& lab_method = state.methods.at(0);
    const Result result = study->run_unchecked(study->resolve(lab_method.user_config), job);
    std::vector<Loop> loops = result.loops;
    std::erase_if(loops, [](const Loop& loop) { return !loop.can_be_accepted(); });
    std::ranges::stable_sort(loops, {}, &Loop::distance);
    loops.resize(std::lround(state.values[kAccepted] / 100 * static_cast<double>(loops.size())));
    LoopTrial trial{lab_method.label(), result.protocol(study->has_map()), study->is_simulated(),
                    result.metrics,
                    loops.empty() ? result.metrics.accepting_nothing()
                                  : result.metrics.at(loops.back().distance)};
    if (study->has_map() || study->drive().odometry.empty()) return trial;

    // A match just outside the radius counts as false but has a good pose, so the worst go first.
    std::ranges::stable_sort(loops, std::greater(), &Loop::offset_m);
    std::vector<GraphEdge> edges;
    for (const Loop& loop : loops) {
        if (!loop.pose) continue;
        if (misleads(loop)) {
            if (std::ssize(trial.false_loops) == state.values[kFalseLoops]) continue;
            trial.false_loops.emplace_back(loop.query, loop.match);
        }
        edges.push_back(loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value()));
    }
    // The lesson is about loops, so the scans do not correct the odometry first.
    const Drive& drive = study->drive();
    trial.correction = {
        .poses = optimise_graph(drive.odometry, edges, {state.values[kRobust]}, job).poses,
        .odometry = drive.odometry};
    trial.reference = drive.ground_truth.poses;
    trial.correction.measure_against(trial.reference);
    trial.odometry = aligned_to(study->drive().odometry, trial.reference);
    trial.correction.poses = aligned_to(trial.correction.poses, trial.reference);
    return trial;
}

}  // namespace loopscope::lab
