#include "ui/session/tuner.h"

#include <fmt/format.h>

namespace loopscope::ui {

Tuner::Tuner(Inspector& inspector) : inspector_(inspector) {
    connect(&session(), &Session::opened, this, &Tuner::forget);
    connect(&session(), &Session::result_changed, this, &Tuner::update_bands);
    connect(&session(), &Session::result_changed, this, &Tuner::follow_with_baseline);
    connect(&session(), &Session::threshold_changed, this, [this] {
        if (session().threshold().score != band_score_) update_bands();
    });
    connect(&session(), &Session::drives_changed, this, [this] {
        if (is_searching()) stop();
        emit search_changed();
    });
    for (const JobRunner* runner : {&band_runner_, &runner_})
        connect(runner, &JobRunner::failed, &session(), &Session::failed);
    connect(&runner_, &JobRunner::changed, this, &Tuner::activity_changed);
}

void Tuner::forget() {
    stop();
    sweep_.reset();
    search_ = {};
    baseline_.reset();
    emit sweep_changed();
    emit search_changed();
    emit baseline_changed();
}

void Tuner::set_watched(bool watched) {
    watched_ = watched;
    validator_.set_watched(watched);
    update_bands();
    follow_with_baseline();
}

void Tuner::follow_with_baseline() {
    if (!watched_ || session().result() == nullptr || (baseline_ && baseline_->is_pinned)) return;
    pin_baseline();
    baseline_->is_pinned = false;
}

void Tuner::update_bands() {
    bands_.clear();
    band_score_ = session().threshold().score;
    band_runner_.cancel();
    if (!watched_ || session().result() == nullptr) return;
    band_runner_.run([result = *session().result(), score = band_score_](
                         Job& job) { return confidence_over_thresholds(result, score, job); },
                     [this](std::vector<Confidence> bands) {
                         bands_ = std::move(bands);
                         emit bands_changed();
                     });
}

void Tuner::start_sweep(const SweepAxis& columns, const SweepAxis& rows) {
    is_search_ = false;
    sweep_ = Sweep{columns, rows, session().user_config()};
    runner_.stream<SweepCell>(
        [study = session().study(), plan = *sweep_](Job& job, const auto& publish) {
            run_sweep(*study, plan.base, plan.columns, plan.rows, job, publish);
        },
        [this](SweepCell cell) {
            sweep_->cells.push_back(std::move(cell));
            emit sweep_changed();
        });
    emit sweep_changed();
}

void Tuner::start_search(int count) {
    is_search_ = true;
    search_.conclusion.reset();
    runner_.stream<SearchState>(
        [count, earlier = search_, project = session().project(), known = validator_.opened(),
         study = session().study()](Job& job, const JobRunner::Publish<SearchState>& publish) {
            SearchState state{std::make_shared<const Search>(
                plan_on(open_listed(project, study, known, job), project.user_config))};
            if (earlier.search && earlier.search->key() == state.search->key())
                state.trials = earlier.trials;
            state.trials.resize(std::min<std::size_t>(state.trials.size(), count));
            for (publish(state); std::ssize(state.trials) < count; publish(state)) {
                job.set_heading(fmt::format("Trial {} of {}", state.trials.size() + 1, count));
                state.trials.push_back(
                    state.search->run(static_cast<int>(state.trials.size()), job));
            }
            job.set_heading("Checking the best");
            state.conclusion = state.search->conclude(state.trials, job);
            publish(state);
        },
        [this](SearchState state) {
            search_ = std::move(state);
            emit search_changed();
        });
    emit search_changed();
}

void Tuner::apply(UserConfig base, const ParameterValues& changes, const QString& description) {
    if (!baseline_ || !baseline_->is_pinned) pin_baseline();
    base.overrides.overlay(changes);
    // Other values put the distances on another scale, so a fixed threshold gives way to the goal.
    base.release_threshold();
    // The goal is the present one, even if it was another when the sweep or the search began.
    base.copy_goal_from(session().user_config());
    base.copy_edits_from(session().user_config());
    session().edit(base, description);
}

void Tuner::pin_baseline() {
    if (session().result() == nullptr) return;
    baseline_ = Baseline{*session().result(), session().threshold()};
    if (!session().result_is_stale())
        baseline_->result.config = *session().config();  // with its accept rule
    emit baseline_changed();
}

}  // namespace loopscope::ui
