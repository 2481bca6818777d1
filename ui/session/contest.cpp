#include "ui/session/contest.h"

#include <algorithm>

#include "core/methods/registry.h"
#include "ui/style/text.h"

namespace loopscope::ui {

Contest::Contest(Session& session) : session_(session) {
    next_.setSingleShot(true);
    connect(&next_, &QTimer::timeout, this, &Contest::start_next);
    connect(&session, &Session::setup_changed, this, &Contest::refresh);
    connect(&session, &Session::contenders_changed, this, &Contest::refresh);
    const auto on_activity = [this] {
        if (watched_ && !runner_.is_busy()) next_.start();
        emit activity_changed();
    };
    connect(&session, &Session::activity_changed, this, on_activity);
    connect(&runner_, &JobRunner::changed, this, on_activity);
}

std::vector<Configuration> Contest::contenders() const {
    const std::vector<Configuration>& chosen = session_.project().contenders;
    return chosen.empty() ? every_method_under({}) : chosen;
}

std::string Contest::key_of(const Configuration& configuration) const {
    return session_.study()->resolve(configuration).key(Stage::accept);
}

void Contest::add(const Configuration& contender) {
    std::vector<Configuration> all = contenders();
    const Configuration added = as_contender(contender);
    focus_ = static_cast<int>(std::ranges::find(all, added) - all.begin());
    if (focus_ == std::ssize(all)) all.push_back(added);
    session_.set_contenders(all);
    refresh();
    if (focus_ < std::ssize(entries_)) set_shown(focus_, true);
}

void Contest::remove(int index) {
    std::vector<Configuration> all = contenders();
    if (all.size() < 2) return;
    all.erase(all.begin() + index);
    session_.set_contenders(all);
}

void Contest::set_shown(int index, bool shown) {
    entries_.at(index).shown = shown;
    refresh();
}

void Contest::set_focus(int index) {
    if (std::exchange(focus_, index) != index) refresh();
}

std::shared_ptr<const DistanceMatrix> Contest::matrix() const {
    const auto found =
        entries_.empty() ? known_.end() : known_.find(key_of(entries_[focus_].configuration));
    return found == known_.end() ? nullptr : found->second.matrix;
}

void Contest::set_watched(bool watched) {
    watched_ = watched;
    if (!watched) runner_.cancel();
    refresh();
    emit activity_changed();
}

void Contest::want_thinning() {
    thinning_wanted_ = true;
    set_paused(false);
}

void Contest::set_paused(bool paused) {
    paused_ = paused;
    if (paused) runner_.cancel();
    refresh();
}

void Contest::refresh() {
    if (!session_.study()) return;
    if (known_for_.lock() != session_.study()) {
        known_for_ = session_.study();
        runner_.cancel();
        known_.clear();
        entries_.clear();
        thinning_wanted_ = paused_ = false;
    }
    if (!watched_) return;

    std::vector<Entry> entries;
    bool running_is_needed = false;
    const auto known = [&](const Configuration& configuration) {
        const std::string key = key_of(configuration);
        running_is_needed |= key == running_key_;
        return known_.contains(key) ? known_[key] : Known{};
    };
    for (const Configuration& contender : contenders()) {
        Entry entry{under_protocol_of(session_.configuration(), contender),
                    qt(label_of(contender))};
        const auto earlier = std::ranges::find(entries_, entry.label, &Entry::label);
        const bool is_wanted =
            !session_.project().contenders.empty() || find_method(contender.method).is_headline;
        entry.shown = earlier != entries_.end() ? earlier->shown : is_wanted;
        const Known own = known(entry.configuration);
        std::tie(entry.result, entry.failure) = std::tie(own.result, own.failure);
        for (const int spacing_m : kThinningSpacingsM) {
            const auto thinned = thinning_wanted_
                                     ? known(under_thinning(spacing_m, entry.configuration)).result
                                     : nullptr;
            if (!thinned) break;
            entry.thinning.push_back(thinned->metrics);
        }
        entries.push_back(std::move(entry));
    }
    entries_ = std::move(entries);
    focus_ = std::min(focus_, static_cast<int>(entries_.size()) - 1);
    if (!running_is_needed) runner_.cancel();
    next_.start();
    emit changed();
    emit activity_changed();
}

void Contest::start_next() {
    // The session's own run goes first, and leaves its stages in the cache.
    if (watched_ && !paused_ && !entries_.empty() && !runner_.is_busy() && !session_.is_busy()) {
        const auto is_due = [&](const Configuration& configuration) {
            return !known_.contains(key_of(configuration));
        };
        for (const Entry& entry : entries_) {
            if (entry.shown && is_due(entry.configuration))
                return start(entry.configuration, false);
        }
        const Entry& focused = entries_[focus_];
        if (focused.result && focused.failure.isEmpty() && !matrix())
            return start(focused.configuration, true);
        for (const Entry& entry : entries_) {
            if (!thinning_wanted_ || !entry.shown || !entry.result ||
                entry.thinning.size() == kThinningSpacingsM.size())
                continue;
            const Configuration thinned =
                under_thinning(kThinningSpacingsM[entry.thinning.size()], entry.configuration);
            if (is_due(thinned)) return start(thinned, false);
        }
    }
    emit activity_changed();
}

void Contest::start(const Configuration& configuration, bool for_matrix) {
    running_key_ = key_of(configuration);
    running_label_ = qt(label_of(configuration));
    const auto record = [this, key = running_key_](const std::function<void(Known&)>& change) {
        change(known_[key]);
        refresh();
    };
    runner_.start(
        [record, for_matrix, study = session_.study(),
         setup = session_.study()->resolve(configuration)](Job& job, const JobRunner::Post& post) {
            if (for_matrix) {
                const auto matrix = std::make_shared<const DistanceMatrix>(
                    study->distance_matrix(setup, kMatrixSide, job));
                post([=] { record([&](Known& known) { known.matrix = matrix; }); });
            } else {
                const auto result = std::make_shared<const Result>(study->run(setup, job));
                post([=] { record([&](Known& known) { known.result = result; }); });
            }
        },
        [record](const QString& message) {
            record([&](Known& known) { known.failure = message; });
        });
}

QString Contest::activity() const {
    return runner_.is_busy() ? running_label_ + ": " + qt(progress().text()) : QString();
}

}  // namespace loopscope::ui
