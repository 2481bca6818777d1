#include "core/tuning/sweep.h"

#include "core/config/goal.h"
#include "core/project/placement.h"

namespace loopscope {

void run_sweep(Study& study, const UserConfig& base, const SweepAxis& columns,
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
        UserConfig user_config = base;
        user_config.pinned_site = base.site_settings();
        user_config.overrides.overlay(cell.changes);
        try {
            const Result result = study.run_for_scores(study.resolve(user_config), job);
            cell.score =
                goal.score(result.at(place_threshold(result, result.config.score, result.config)));
            cell.time_ms = result.cost.describe_ms + result.cost.retrieve_ms;
        } catch (const std::runtime_error& error) {
            cell.failure = error.what();
        }
        on_cell(cell);
    }
}

}  // namespace loopscope
