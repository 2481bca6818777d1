#include "core/tuning/search.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/migration.h"
#include "core/config/parameter_file.h"
#include "core/project/placement.h"
#include "core/project/portable_config.h"

namespace loopscope {
namespace {

constexpr double kSureGainShare = 0.8;

enum class Part { all, tuned_on, held_out };

/// Stretches with revisits go to the two parts in turn, and so do the others. No method has a say
/// in this.
std::vector<bool> stretches_in(Part part, const Result& result) {
    std::vector<bool> is_in;
    std::array<int, 2> counts{};
    for (std::size_t first = 0; first < result.loops.size(); first += kStretchKeyframes) {
        const auto stretch =
            std::span(result.loops)
                .subspan(first, std::min(kStretchKeyframes, result.loops.size() - first));
        const bool has_revisit = std::ranges::any_of(stretch, [&](const Loop& loop) {
            return loop.nearest.is_within(result.config.values[kRadius]);
        });
        is_in.push_back(part == Part::all ||
                        (counts[has_revisit ? 1 : 0]++ % 2 == 0) == (part == Part::tuned_on));
    }
    return is_in;
}

Result pool_of(Part part, const std::vector<Result>& results) {
    std::vector<const Result*> each;
    std::vector<Loop> loops;
    for (const Result& result : results) {
        each.push_back(&result);
        const std::vector<bool> is_in = stretches_in(part, result);
        for (std::size_t i = 0; i < result.loops.size(); ++i) {
            if (is_in[i / kStretchKeyframes]) loops.push_back(result.loops[i]);
        }
    }
    Result pool = pooled(each);
    pool.loops = std::move(loops);
    pool.measure();
    return pool;
}

Tallies tallies_of(Part part, const std::vector<Result>& results, Threshold threshold) {
    Tallies all;
    for (const Result& result : results)
        std::ranges::copy(tally_stretches(result, threshold, stretches_in(part, result)),
                          std::back_inserter(all));
    return all;
}

std::pair<bool, std::string> judge_gain(const Finalist& start, const Finalist& best,
                                        const Goal& goal) {
    if (best.trial.number == 0)
        return {false, "No trial did better than the start, which is kept."};
    if (best.held_out.has_too_few())
        return {false, "The start is kept, since the held-out part cannot confirm a gain. " +
                           best.held_out.risk()};
    const double share =
        share_of_gains(start.held_out_tallies, best.held_out_tallies,
                       [&](const OperatingPoint& point) { return goal.score(point); });
    const std::string measured = fmt::format(
        "On the held-out part, trial {} scores {:.3f} against the start's {:.3f}, and is ahead in "
        "{:.0f} % of the resamples",
        best.trial.number, best.held_out_score, start.held_out_score, 100 * share);
    if (share >= kSureGainShare && best.held_out_score > start.held_out_score)
        return {true, measured + ". It is kept."};
    return {false, fmt::format("{}. It takes {:.0f} %, so the start is kept.", measured,
                               100 * kSureGainShare)};
}

}  // namespace

SearchPlan plan_on(const std::vector<OpenedDrive>& drives, const UserConfig& start) {
    if (const OpenedDrive& own = drives.front(); own.listed.is_held_out)
        throw UsageError(own.study->drive().name +
                         " is held out, and is also the drive to tune on. A drive cannot be its "
                         "own hold-out: tune on another, or hold another out.");
    SearchPlan plan{.start = start};
    for (const OpenedDrive& drive : drives)
        (drive.listed.is_held_out ? plan.held_out : plan.tuned_on).push_back(drive.study);
    return plan;
}

Search::Search(SearchPlan plan) : plan_(std::move(plan)), goal_(plan_.start.overrides) {
    if (plan_.edition < kPresetEdition) {
        migrate_presets({plan_.edition, plan_.start.method}, plan_.start);
        warnings_.emplace_back(
            "An earlier version of Loopscope began this search, so it goes on from that version's "
            "start and parameters. To search anew, choose another output file.");
    }
    if (plan_.is_resumed_raw) {
        plan_.start.overrides.set(kAcceptScore, "raw").set(kFalsePerKm, 0.0);
        warnings_.emplace_back(
            "This search was begun on the raw distance, and goes on with it. For a threshold that "
            "carries, choose another output file.");
    }
    std::vector<std::shared_ptr<Study>> all = plan_.tuned_on;
    all.insert(all.end(), plan_.held_out.begin(), plan_.held_out.end());
    require_distinct(all);
    const Study& first = *plan_.tuned_on.front();
    const ResolvedConfig config = first.resolve(plan_.start);
    if (config.is_audit())
        throw UsageError(
            "An audit judges a given list of loops, so there is nothing to search. End it first.");
    start_ = portable_config(first, plan_.start);
    start_.release_threshold();
    if (start_.overrides[kAcceptScore] == "auto") start_.overrides.set(kAcceptScore, "relative");
    if (plan_.space.empty()) {
        plan_.space = default_space(config, first.profile().has_ground);
        std::erase_if(plan_.space, [&](const Dimension& one) {
            return plan_.edition == 1 && !one.parameter->is_keyed_by_default;
        });
    }
    if (plan_.space.empty())
        throw UsageError(config.method->title + " has no parameter to search here.");
    for (const std::shared_ptr<Study>& study : all) {
        if (!study->has_trajectories())
            throw InputError(study->drive().name,
                             "has no reference poses, and a search needs them to count the "
                             "loops that a setting misses. Name them with --poses, or give the "
                             "drive's --odometry, so that they can be estimated.");
        if (std::string doubt = doubt_of_sensor(*study, first); !doubt.empty())
            warnings_.push_back(std::move(doubt));
    }
}

std::string Search::key() const {
    std::string key = fmt::format("{} seed {} {}", goal_.text(), plan_.seed,
                                  plan_.held_out.empty() ? "stretches" : "drives");
    if (const ParameterValues& values = start_.overrides;
        values[kAcceptScore] == "relative" || values[kFalsePerKm] > 0)
        key +=
            fmt::format(" {} {} {}", values[kAcceptScore], values[kFalsePerKm], values[kMapLength]);
    for (const Dimension& one : plan_.space) {
        key += fmt::format(" {} {} {} {} ", one.parameter->name, one.low, one.high, one.chance);
        for (const Value& choice : one.choices) key += to_text(choice) + " ";
    }
    for (const std::shared_ptr<Study>& study : plan_.tuned_on) {
        // Trials that were stored before `auto` chose this registration must still be found.
        UserConfig keyed = start_;
        if (!study->resolve(start_).values[kRefine] &&
            !plan_.start.overrides.contains(kRefineMethod))
            keyed.overrides.unset(kRefineMethod);
        key += study->resolve(keyed).key(Stage::judge);
        for (const Drive* drive : {&study->drive(), &study->database_drive()})
            key += fmt::format(" {} {} {:.3f} {:.3f}", drive->scans.size(), study->profile().points,
                               study->profile().reach_m, path_length_m(drive->path()));
    }
    return key;
}

ParameterValues Search::changes_of(int trial) const {
    const ResolvedConfig start = plan_.tuned_on.front()->resolve(start_);
    ParameterValues changes = changes_of_trial(plan_.space, plan_.seed, trial);
    for (const Dimension& one : plan_.space) {
        if (changes.value(*one.parameter) == start.values.value(*one.parameter))
            changes.unset(*one.parameter);
    }
    return changes;
}

std::vector<Result> Search::run_on(const std::vector<std::shared_ptr<Study>>& drives,
                                   const ParameterValues& changes, Job& job) const {
    std::vector<Result> results;
    for (const std::shared_ptr<Study>& study : drives) {
        UserConfig user_config = start_;
        user_config.overrides.overlay(changes);
        user_config.pinned_site = plan_.start.site_settings();
        if (study != plan_.tuned_on.front()) user_config.clear_edits();
        results.push_back(study->run_for_scores(study->resolve(user_config), job));
    }
    return results;
}

Trial Search::run(int number, Job& job) const {
    Trial trial{number, changes_of(number)};
    try {
        const std::vector<Result> results = run_on(plan_.tuned_on, trial.changes, job);
        const Result tuned = pool_of(plan_.held_out.empty() ? Part::tuned_on : Part::all, results);
        if (tuned.metrics.revisits == 0)
            throw InputError(plan_.tuned_on.front()->drive().name,
                             "no keyframe is a revisit, so there is nothing to tune on. Check the "
                             "poses and the protocol.");
        const Threshold threshold = threshold_of(tuned);
        trial.score = goal_.score(tuned.at(threshold));
        trial.auc = tuned.metrics_on(threshold.score).auc;
        if (plan_.held_out.empty())
            trial.held_out_score =
                goal_.score(sum_of(tallies_of(Part::held_out, results, threshold)));
        for (const Result& result : results)
            trial.time_ms += (result.cost.describe_ms + result.cost.retrieve_ms) /
                             static_cast<double>(results.size());
    } catch (const std::runtime_error& error) {
        if (number == 0) throw;
        trial.failure = error.what();
    }
    return trial;
}

Finalist Search::examine(const Trial& trial, Job& job) const {
    const bool by_stretches = plan_.held_out.empty();
    const Part tuned_part = by_stretches ? Part::tuned_on : Part::all;
    const Part held_part = by_stretches ? Part::held_out : Part::all;
    const std::vector<Result> tuned = run_on(plan_.tuned_on, trial.changes, job);
    const std::vector<Result> held =
        by_stretches ? tuned : run_on(plan_.held_out, trial.changes, job);
    const Result pool = pool_of(tuned_part, tuned);
    Finalist finalist{trial, threshold_of(pool)};
    finalist.raw_threshold = raw_threshold_of(pool, finalist.threshold);
    finalist.tuned_on = confidence_of(tallies_of(tuned_part, tuned, finalist.threshold));
    finalist.held_out_tallies = tallies_of(held_part, held, finalist.threshold);
    finalist.held_out = confidence_of(finalist.held_out_tallies);
    finalist.held_out_score = goal_.score(finalist.held_out.point);
    finalist.held_out_max_f1 = pool_of(held_part, held).metrics.best_f1.f1();
    return finalist;
}

Conclusion Search::conclude(const std::vector<Trial>& trials, Job& job) const {
    const Trial& best = *std::ranges::max_element(trials, {}, [](const Trial& one) {
        return std::tuple(one.failure.empty(), one.score, one.auc);
    });
    Conclusion conclusion{examine(trials.front(), job), examine(best, job)};
    std::tie(conclusion.gain_survives, conclusion.reason) =
        judge_gain(conclusion.start, conclusion.best, goal_);

    const ParameterValues changes = conclusion.gain_survives ? best.changes : ParameterValues();
    conclusion.results = run_on(plan_.tuned_on, changes, job);
    conclusion.placed_on = std::make_shared<const Result>(pool_of(Part::all, conclusion.results));
    conclusion.threshold = threshold_of(*conclusion.placed_on);
    const ResolvedConfig& config = conclusion.results.front().config;
    conclusion.kept = with_fixed_threshold(
        portable_config(*plan_.tuned_on.front(), config.user_config), conclusion.threshold);
    std::ranges::move(run_on(plan_.held_out, changes, job), std::back_inserter(conclusion.results));
    return conclusion;
}

}  // namespace loopscope
