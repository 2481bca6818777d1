#include "core/compare/experiment.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/evaluation/named_protocols.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

class TableRunner {
public:
    TableRunner(Study& study, const UserConfig& base, Job& job)
        : study_(study), base_(base), job_(job) {}

    void add(const TablePlan& plan) {
        ExperimentTable table{plan.title};
        for (const Figure& figure : plan.figures) table.headings.push_back(figure.heading);
        for (const Approach& approach : plan.approaches) {
            table.rows.push_back(
                {approach.label, std::vector<std::optional<double>>(plan.figures.size())});
            if (can_run(approach, plan)) fill_last_row(approach, plan, table);
        }
        if (table.revisits == 0)
            warn(
                fmt::format("{} has no revisit under the protocol of “{}”, so that table is empty.",
                            study_.drive().name, plan.title));
        outcome.tables.push_back(std::move(table));
    }

    ExperimentResult outcome;

private:
    ResolvedConfig config_of(const Approach& approach, const TablePlan& plan) const {
        UserConfig user_config = base_;
        user_config.choose_method(approach.method);
        ParameterValues& values = user_config.overrides = {};
        values.set(kProtocolName, plan.protocol).set(kConsistency, false);
        // The authors set the mounting for each data set, so here it is measured.
        values.set(kSensorHeight, study_.resolve({}).values[kSensorHeight]);
        if (!study_.profile().has_ground) values.set(kGroundRemoval, "none");
        for (const std::string& assignment : approach.assignments) user_config.assign(assignment);
        values.overlay(base_.overrides);
        return study_.resolve(user_config);
    }

    bool can_run(const Approach& approach, const TablePlan& plan) {
        try {
            study_.model(config_of(approach, plan), job_);
            return true;
        } catch (const InputError& error) {
            warn(fmt::format("{} is left out. {}", approach.label, error.what()));
            return false;
        }
    }

    Result run(const Approach& approach, const TablePlan& plan) {
        const Approach finder =
            approach.pairs_from.empty() ? approach : Approach{"", approach.pairs_from};
        Result result = study_.run(config_of(finder, plan), job_);
        if (!result.has_figures() || !result.has_poses())
            throw InputError(study_.drive().name,
                             "a paper's protocol needs ground truth, and none is given or can be "
                             "estimated. Name it with --poses.");
        if (!approach.pairs_from.empty()) realign(config_of(approach, plan), result);
        return result;
    }

    /// Replaces the pose of each true match with this other method's.
    void realign(const ResolvedConfig& config, Result& result) {
        job_.for_each("Aligning the same pairs", result.loops.size(), [&](std::size_t i) {
            Loop& loop = result.loops[i];
            if (!loop.is_true) return;
            const PairInspection pair = study_.inspect(config, loop.query, loop.match);
            loop.pose = pair.estimate;
            loop.error.reset();
            if (pair.estimate && pair.reference)
                loop.error = pose_error(pair.estimate->T_match_query, *pair.reference);
        });
        result.metrics = compute_metrics(result.loops);
    }

    /// Registers the true matches in 3-D. The others count in no figure, and would take most of the
    /// time.
    Result verified(Result result) {
        job_.for_each("Verifying the true matches", result.loops.size(), [&](std::size_t i) {
            Loop& loop = result.loops[i];
            if (loop.is_true)
                loop.fit = refine(study_.inspect(result.config, loop.query, loop.match),
                                  result.config, job_)
                               .fit;
        });
        result.metrics = compute_metrics(result.loops);
        return result;
    }

    void fill_last_row(const Approach& approach, const TablePlan& plan, ExperimentTable& table) {
        const Result result = run(approach, plan);
        for (const std::string& warning : result.warnings) warn(warning);
        table.protocol = result.protocol(study_.has_map());
        table.revisits = result.metrics.revisits;
        for (std::size_t i = 0; table.revisits > 0 && i < plan.figures.size(); ++i) {
            const Figure& figure = plan.figures[i];
            table.rows.back().figures[i] =
                figure.is_verified ? figure.of(verified(result)) : figure.of(result);
        }
    }

    void warn(const std::string& warning) {
        if (std::ranges::count(outcome.warnings, warning) == 0) outcome.warnings.push_back(warning);
    }

    Study& study_;
    const UserConfig& base_;
    Job& job_;
};

}  // namespace

ExperimentResult run_tables(Study& study, const std::vector<TablePlan>& plans,
                            const UserConfig& base, Job& job) {
    TableRunner runner(study, base, job);
    for (const TablePlan& plan : plans) runner.add(plan);
    return std::move(runner.outcome);
}

}  // namespace loopscope
