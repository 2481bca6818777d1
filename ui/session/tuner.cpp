#include "ui/session/tuner.h"
#include "core/methods/registry.h"

#include <fmt/format.h>

namespace loopscope::ui {

Tuner::Tuner(Inspector& inspector) : inspector_(inspector) {
    connect(&session(), &Session::opened, this, &Tuner::forget);
    connect(&session(), &Session::result_changed, this, &Tuner::update_bands);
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
    update_bands();
}

void Tuner::update_bands() {
    bands_.clear();
    band_runner_.cancel();
    if (!watched_ || session().result() == nullptr) return;
    band_runner_.start(
        [this, result = *session().result()](Job& job, const JobRunner::Post& post) {
            post([this, bands = confidence_over_thresholds(result, job)] {
                bands_ = bands;
                emit bands_changed();
            });
        },
        [this](const QString& message) { emit session().failed(message); });
}

void Tuner::start_sweep(const SweepAxis& columns, const SweepAxis& rows) {
    is_search_ = false;
    sweep_ = Sweep{columns, rows, session().configuration()};
    runner_.start(
        [this, study = session().study(), plan = *sweep_](Job& job, const JobRunner::Post& post) {
            run_sweep(*study, plan.base, plan.columns, plan.rows, job, [&](const SweepCell& cell) {
                post([this, cell] {
                    sweep_->cells.push_back(cell);
                    emit sweep_changed();
                });
            });
        },
        [this](const QString& message) { emit session().failed(message); });
    emit sweep_changed();
}

void Tuner::set_other_drives(std::vector<OtherDrive> drives) {
    if (is_searching()) stop();
    others_ = std::move(drives);
    emit search_changed();
}

void Tuner::start_search(int count) {
    is_search_ = true;
    search_.conclusion.reset();
    runner_.start(
        [this, count, earlier = search_, drives = others_, start = session().configuration(),
         study = session().study()](Job& job, const JobRunner::Post& post) mutable {
            SearchPlan plan{.tuned_on = {study}, .start = start};
            for (OtherDrive& drive : drives) {
                if (!drive.study)
                    drive.study = open_study({.drive = drive.source, .configuration = start}, job);
                (drive.is_held_out ? plan.held_out : plan.tuned_on).push_back(drive.study);
            }
            SearchState state{std::make_shared<const Search>(std::move(plan))};
            if (earlier.search && earlier.search->key() == state.search->key())
                state.trials = earlier.trials;
            state.trials.resize(std::min<std::size_t>(state.trials.size(), count));
            const auto publish = [&] {
                post([this, state, drives] {
                    search_ = state;
                    others_ = drives;
                    emit search_changed();
                });
            };
            for (publish(); std::ssize(state.trials) < count; publish()) {
                job.set_heading(fmt::format("Trial {} of {}", state.trials.size() + 1, count));
                state.trials.push_back(
                    state.search->run(static_cast<int>(state.trials.size()), job));
            }
            job.set_heading("Checking the best");
            state.conclusion = state.search->conclude(state.trials, job);
            publish();
        },
        [this](const QString& message) { emit session().failed(message); });
    emit search_changed();
}

void Tuner::apply(Configuration base, const Settings& changes, const QString& description) {
    if (!baseline_) pin_baseline();
    base.overrides.overlay(changes);
    base.labels = session().configuration().labels;
    // Other values put the distances on another scale, so a fixed threshold gives way to the goal.
    base.overrides.unset(*find_method(base.method).threshold);
    if (base.overrides[kAcceptRule] == "fixed") base.overrides.unset(kAcceptRule);
    session().edit(base, description);
}

void Tuner::pin_baseline() {
    if (session().result() == nullptr) return;
    baseline_ = Baseline{*session().result(), session().threshold()};
    if (!session().result_is_stale())
        baseline_->result.setup = *session().setup();  // with its accept rule
    emit baseline_changed();
}

}  // namespace loopscope::ui
