#include "ui/session/diagnoser.h"

#include <algorithm>

#include "core/diagnosis/diagnose.h"
#include "core/project/placement.h"

namespace loopscope::ui {

/// A threshold that is being dragged is diagnosed when it rests.
constexpr int kRestMs = 200;

Diagnoser::Diagnoser(Session& session) : session_(session) {
    delay_.setSingleShot(true);
    delay_.setInterval(kRestMs);
    connect(&delay_, &QTimer::timeout, this, &Diagnoser::start);
    connect(&session, &Session::opened, this, [this] { filter_.reset(); });
    connect(&session, &Session::result_changed, this, &Diagnoser::invalidate);
    connect(&session, &Session::config_changed, this, &Diagnoser::invalidate);
    for (const JobRunner* runner : {&diagnosing_, &remedying_})
        connect(runner, &JobRunner::failed, &session, &Session::failed);
    connect(&remedying_, &JobRunner::changed, this, &Diagnoser::remedies_changed);
}

const Failure* Diagnoser::failure_of(const Loop& loop) const {
    const auto of_query = std::ranges::equal_range(failures_, loop.query, {}, &Failure::query);
    const auto found = std::ranges::find(of_query, loop.match, &Failure::match);
    return found != of_query.end() ? &*found : nullptr;
}

void Diagnoser::set_filter(std::optional<Cause> cause) {
    filter_ = cause;
    emit changed();
}

bool Diagnoser::passes(const Loop& loop) const {
    const Failure* failure = filter_ ? failure_of(loop) : nullptr;
    return !filter_ || (failure != nullptr && failure->cause == *filter_);
}

void Diagnoser::invalidate() {
    diagnosing_.cancel();
    remedies_.reset();
    remedying_.cancel();
    failures_.clear();
    delay_.start();
    if (std::exchange(current_, false)) emit changed();
}

Result Diagnoser::result_in_force() const {
    Result result = *session_.result();
    result.config = *session_.config();
    return result;
}

void Diagnoser::start() {
    if (session_.result() == nullptr || session_.result()->is_early() || session_.result_is_stale())
        return;
    diagnosing_.run(
        [study = session_.study(), result = result_in_force()](Job& job) {
            return diagnose(*study, result, threshold_of(result), job);
        },
        [this](std::vector<Failure> failures) {
            failures_ = std::move(failures);
            current_ = true;
            // A remedy may have mended every failure of the cause in view.
            if (filter_ && std::ranges::count(failures_, *filter_, &Failure::cause) == 0)
                filter_.reset();
            emit changed();
        });
}

void Diagnoser::find_remedies(const Failure& failure) {
    remedying_.run([study = session_.study(), result = result_in_force(),
                    failure](Job& job) { return try_remedies(*study, result, failure, job); },
                   [this, query = failure.query](std::vector<Remedy> remedies) {
                       remedies_.emplace(query, std::move(remedies));
                   });
}

const std::vector<Remedy>* Diagnoser::remedies_of(int query) const {
    return remedies_ && remedies_->first == query ? &remedies_->second : nullptr;
}

}  // namespace loopscope::ui
