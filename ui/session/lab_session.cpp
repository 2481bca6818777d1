#include "ui/session/lab_session.h"

#include <algorithm>
#include <string>
#include <utility>

#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

/// The state less all that the page does not depend on; none for a page that the frame alone fills.
std::optional<lab::State> needed_by_page(lab::State state) {
    const std::string page = state.values[lab::kPage];
    if (page == "stages" || page == "frequencies") return std::nullopt;
    const ParameterList unused = page == "sweep"
                                     ? ParameterList{&lab::find(state.values[lab::kSwept])}
                                 : page == "offsets" ? ParameterList{&lab::kX, &lab::kY}
                                                     : lab::kDisturbances;
    for (const ParameterSpec* parameter : unused) state.values.unset(*parameter);
    if (lab::plays_whole_drive(page)) state.values.unset(lab::kScan);
    return state;
}

}  // namespace

LabSession::LabSession(Inspector& inspector)
    : inspector_(inspector), session_(inspector.session()) {
    connect(&session_, &Session::opened, this, [this] {
        lab_ = std::make_shared<lab::Lab>(session_.study());
        live_state_ = slow_state_ = std::nullopt;
        emit state_changed();
        refresh();
    });
    connect(&session_, &Session::methods_changed, this, [this] {
        live_state_ = slow_state_ = std::nullopt;
        live_.cancel();
        emit state_changed();
        refresh();
    });
    for (const auto changed : {&Session::config_changed, &Session::threshold_changed})
        connect(&session_, changed, this, &LabSession::refresh);
    // A drag must not cancel the frame that is under way, or none would ever be shown.
    connect(&live_, &JobRunner::changed, this, &LabSession::follow);
    for (const JobRunner* runner : {&live_, &slow_}) {
        connect(runner, &JobRunner::changed, this, &LabSession::activity_changed);
        connect(runner, &JobRunner::failed, this, &LabSession::fail);
    }
}

void LabSession::set_state(lab::State state) {
    if (state == state_) return;
    state_ = std::move(state);
    emit state_changed();
    refresh();
}

void LabSession::set(const ParameterSpec& parameter, const Value& value) {
    lab::State state = state_;
    state.values.set(parameter, value);
    set_state(std::move(state));
}

void LabSession::set_watched(bool watched) {
    is_watched_ = watched;
    refresh();
}

void LabSession::visit_selection() {
    if (!has_drive()) return;
    lab::State state = state_;
    state.values.set(lab::kWorld, "drive")
        .set(lab::kScan, inspector_.selection().value_or(Selection{0}).query);
    set_state(std::move(state));
}

lab::State LabSession::effective_state() const {
    lab::State state = state_;
    if (state.values[lab::kWorld] != "drive") return state;
    for (lab::LabMethod& lab_method : state.methods) {
        UserConfig merged = session_.user_config();
        const Result* result = session_.result();
        if (result != nullptr && result->config.method->name == lab_method.user_config.method) {
            const Parameter<double>& threshold = *result->config.method->threshold;
            merged.overrides.set(threshold, std::clamp(session_.threshold_on(Score::raw),
                                                       threshold.min, threshold.max));
        }
        merged.choose_method(lab_method.user_config.method);
        merged.overrides.overlay(lab_method.user_config.overrides);
        lab_method.user_config = std::move(merged);
    }
    return state;
}

void LabSession::refresh() {
    follow();
    compute_page();
}

void LabSession::follow() {
    if (!is_watched_ || live_.is_busy()) return;
    const lab::State state = effective_state();
    if (std::exchange(live_state_, state) == state) return;
    live_.run([lab = lab_, state](Job& job) { return lab->frame(state, job); },
              [this](lab::Frame frame) {
                  frame_ = std::make_shared<const lab::Frame>(std::move(frame));
                  failure_ =
                      frame_->columns.empty()
                          ? "The second sensor sees nothing. Widen its view, or block less of it."
                          : "";
                  emit frame_changed();
              });
}

void LabSession::compute_page() {
    const auto state = is_watched_ ? needed_by_page(effective_state()) : std::nullopt;
    if (!state) {
        if (slow_.is_busy()) slow_state_.reset();
        return slow_.cancel();
    }
    if (std::exchange(slow_state_, state) == state) return;
    slow_.run(
        [lab = lab_, state = *state](Job& job) {
            const std::string page = state.values[lab::kPage];
            std::shared_ptr<const lab::LoopTrial> trial;
            std::shared_ptr<const lab::CarryTrial> carry_trial;
            std::shared_ptr<const lab::Invariance> invariance;
            if (page == "loops") {
                trial = std::make_shared<const lab::LoopTrial>(try_loops(*lab, state, job));
            } else if (page == "carry") {
                carry_trial =
                    std::make_shared<const lab::CarryTrial>(try_carrying(*lab, state, job));
            } else {
                invariance = std::make_shared<const lab::Invariance>(
                    page == "sweep" ? sweep(*lab, state, sweep_steps(state, lab::kSweepSteps), job)
                                    : map_offsets(*lab, state, lab::kOffsetSteps, job));
            }
            return std::tuple(trial, carry_trial, invariance);
        },
        [this](const auto& page) {
            std::tie(trial_, carry_trial_, invariance_) = page;
            emit page_changed();
        });
}

void LabSession::fail(const QString& message) {
    failure_ = message;
    emit activity_changed();
}

lab::Figures LabSession::figures() const {
    lab::Figures figures;
    if (frame_) add_figures(*frame_, figures);
    if (!needed_by_page(state_)) return figures;
    if (invariance_) add_figures(*invariance_, figures);
    if (trial_) add_figures(*trial_, figures);
    if (carry_trial_) add_figures(*carry_trial_, figures);
    return figures;
}

QString LabSession::activity() const {
    const Progress& progress = (slow_.is_busy() ? slow_ : live_).progress();
    return progress.activity.empty() ? "Working…" : qt(progress.text());
}

}  // namespace loopscope::ui
