#include "core/lab/carry_trial.h"

#include "core/base/error.h"

namespace loopscope::lab {

CarryTrial try_carrying(Lab& lab, const State& state, Job& job) {
    const auto study = lab.study(state, job);
    const LabMethod& lab_method = state.methods.at(0);
    Result result = study->run_for_scores(study->resolve(lab_method.user_config), job);
    study->add_relative_scores(result, job);
    const Score score = state.values[kRelative] ? Score::relative : Score::raw;
    CarryTrial trial{lab_method.label(), (study->is_simulated() ? "simulated; " : "") +
                                             result.protocol(study->has_map())};
    double travel_m = 0;
    for (const Loop& loop : result.loops) {
        travel_m += loop.step_m;
        if (!loop.can_be_accepted() || !std::isfinite(loop.score(score))) continue;
        trial.loops.push_back(loop);
        trial.travel_m.push_back(travel_m);
    }
    trial.placed_until_m = state.values[kPlacedOn] / 100 * travel_m;
    const auto rest =
        trial.loops.begin() +
        (std::ranges::upper_bound(trial.travel_m, trial.placed_until_m) - trial.travel_m.begin());
    double lowest = HUGE_VAL;
    for (const Loop& loop : std::span(trial.loops.begin(), rest)) {
        if (!loop.is_true) lowest = std::min(lowest, loop.score(score));
    }
    if (std::isinf(lowest))
        throw InputError(
            "That part of the drive has no wrong match to place a threshold by. Take more of it.");
    trial.threshold = {std::nextafter(lowest, -HUGE_VAL), score};
    trial.on_the_rest =
        compute_metrics({rest, trial.loops.end()}, false, score).at(trial.threshold.value);
    return trial;
}

}  // namespace loopscope::lab
