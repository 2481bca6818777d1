#include "core/study/tuning/sweep.h"

#include "core/study/tuning/goal.h"

namespace loopscope {

void run_sweep(Study& study, const Configuration& base, const SweepAxis& columns,
               const SweepAxis& rows, Job& job,
               const std::function<void(const SweepCell&)>& on_cell) {
    const Goal goal(base.overrides);
    const bool by_rows =
        rows.parameter != nullptr && rows.parameter->stage <= columns.parameter->stage;
    for (std::size_t i = 0; i < columns.size() * rows.size(); ++i) {
        SweepCell cell{by_rows ? i % columns.size() : i / rows.size(),
                       by_rows ? i / columns.size() : i % rows.size()};
        cell.changes.set(*columns.parameter, columns.values[cell.column]);
        if (rows.parameter != nullptr) cell.changes.set(*rows.parameter, rows.values[cell.row]);
        Configuration configuration = base;
        configuration.overrides.overlay(cell.changes);
        try {
            const Result result = study.run_for_scores(study.resolve(configuration), job);
            cell.score = goal.score(goal.best_point(result.metrics));
            cell.time_ms = result.cost.describe_ms + result.cost.retrieve_ms;
        } catch (const std::runtime_error& error) {
            cell.failure = error.what();
        }
        on_cell(cell);
    }
}

std::vector<LoopChange> changes_between(const Result& before, double threshold_before,
                                        const Result& after, double threshold_after) {
    using Kind = LoopChange::Kind;
    std::vector<LoopChange> changes;
    const auto add_own = [&](const Result& own, double own_threshold, const Result& other,
                             double other_threshold, Kind if_true, Kind if_false) {
        for (const Loop& loop : own.loops) {
            const Outcome outcome = outcome_of(loop, own_threshold);
            const Loop* rival = other.loop_of(loop.query);
            if (rival != nullptr && outcome_of(*rival, other_threshold) == outcome) continue;
            if (outcome == Outcome::true_loop) changes.push_back({if_true, loop});
            if (outcome == Outcome::false_loop) changes.push_back({if_false, loop});
        }
    };
    add_own(after, threshold_after, before, threshold_before, Kind::gained, Kind::false_added);
    add_own(before, threshold_before, after, threshold_after, Kind::lost, Kind::false_removed);
    return changes;
}

}  // namespace loopscope
