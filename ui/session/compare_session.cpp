#include "ui/session/compare_session.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/user_methods.h"
#include "ui/style/text.h"

namespace loopscope::ui {

CompareSession::CompareSession(Session& session) : session_(session) {
    next_.setSingleShot(true);
    connect(&next_, &QTimer::timeout, this, &CompareSession::start_next);
    connect(&session, &Session::config_changed, this, &CompareSession::refresh);
    connect(&session, &Session::contenders_changed, this, &CompareSession::refresh);
    const auto on_activity = [this] {
        if (watched_ && !runner_.is_busy()) next_.start();
        emit activity_changed();
    };
    connect(&session, &Session::activity_changed, this, on_activity);
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        known_[running_key_].failure = message;
        refresh();
    });
    connect(&runner_, &JobRunner::changed, this, on_activity);
}

std::vector<UserConfig> CompareSession::contenders() const {
    const std::vector<UserConfig>& chosen = session_.project().contenders;
    if (!chosen.empty()) return chosen;
    std::vector<UserConfig> all;
    for (const MethodInfo* method : user_methods()) all.emplace_back().choose_method(method->name);
    std::ranges::move(every_method_under({}), std::back_inserter(all));
    return all;
}

std::string CompareSession::key_of(const UserConfig& user_config) const {
    return session_.study()->resolve(user_config).key(Stage::accept);
}

std::string CompareSession::robustness_key_of(const UserConfig& user_config) const {
    return key_of(user_config) + disturbance_->name;
}

QString CompareSession::state_of(const Entry& entry) const {
    if (!entry.failure.isEmpty()) return entry.failure;
    if (runner_.is_busy() && key_of(entry.user_config) == running_key_) return "running…";
    return !entry.shown ? "not run" : paused_ ? "cancelled; F5 resumes" : "waiting to run";
}

void CompareSession::add(const UserConfig& contender) {
    std::vector<UserConfig> all = contenders();
    const UserConfig added = as_contender(contender);
    focus_ = static_cast<int>(std::ranges::find(all, added, unnamed) - all.begin());
    if (focus_ == std::ssize(all)) all.push_back(added);
    session_.set_contenders(all);
    refresh();
    if (focus_ < std::ssize(entries_)) set_shown(focus_, true);
}

void CompareSession::remove(int index) {
    std::vector<UserConfig> all = contenders();
    if (all.size() < 2) return;
    all.erase(all.begin() + index);
    session_.set_contenders(all);
}

void CompareSession::rename(int index, const QString& name) {
    std::vector<UserConfig> all = contenders();
    all.at(index).name = name.trimmed().toStdString();
    const QString label = qt(label_of(all[index]));
    if (label == entries_.at(index).label) return refresh();
    if (std::ranges::count(entries_, label, &Entry::label) > 0) {
        emit readout("Another contender has that name.");
        return refresh();
    }
    entries_[index].label = label;  // It keeps its tick.
    session_.set_contenders(all);
}

void CompareSession::set_shown(int index, bool shown) {
    entries_.at(index).shown = shown;
    refresh();
}

void CompareSession::set_focus(int index) {
    if (std::exchange(focus_, index) != index) refresh();
}

std::shared_ptr<const DistanceMatrix> CompareSession::matrix() const {
    const auto found =
        entries_.empty() ? known_.end() : known_.find(key_of(entries_[focus_].user_config));
    return found == known_.end() ? nullptr : found->second.matrix;
}

void CompareSession::set_watched(bool watched) {
    watched_ = watched;
    if (!watched) runner_.cancel();
    refresh();
    emit activity_changed();
}

void CompareSession::want_thinning() {
    thinning_wanted_ = true;
    set_paused(false);
}

void CompareSession::want_robustness(const lab::Disturbance* disturbance) {
    disturbance_ = disturbance;
    set_paused(paused_ && disturbance == nullptr);
}

void CompareSession::set_paused(bool paused) {
    paused_ = paused;
    if (paused) runner_.cancel();
    refresh();
}

void CompareSession::refresh() {
    if (!session_.study()) return;
    if (known_for_.lock() != session_.study()) {
        known_for_ = session_.study();
        runner_.cancel();
        known_.clear();
        entries_.clear();
        thinning_wanted_ = paused_ = false;
        disturbance_ = nullptr;
    }
    if (!watched_) return;

    std::vector<Entry> entries;
    bool running_is_needed = false;
    const auto known = [&](const std::string& key) {
        running_is_needed |= key == running_key_;
        return known_.contains(key) ? known_[key] : Known{};
    };
    for (const UserConfig& contender : contenders()) {
        Entry entry{under_protocol_of(session_.user_config(), contender), qt(label_of(contender))};
        const auto earlier = std::ranges::find(entries_, entry.label, &Entry::label);
        const bool is_wanted =
            !session_.project().contenders.empty() || find_method(contender.method).is_headline;
        entry.shown = earlier != entries_.end() ? earlier->shown : is_wanted;
        const Known own = known(key_of(entry.user_config));
        std::tie(entry.result, entry.failure) = std::tie(own.result, own.failure);
        for (const int spacing_m : kThinningSpacingsM) {
            const auto thinned =
                thinning_wanted_
                    ? known(key_of(under_thinning(spacing_m, entry.user_config))).result
                    : nullptr;
            if (!thinned) break;
            entry.thinning.push_back(thinned->metrics);
        }
        if (disturbance_ != nullptr && entry.shown) {
            const Known swept = known(robustness_key_of(entry.user_config));
            entry.robustness = swept.robustness;
            entry.robustness_note = swept.failure + swept.caveats;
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

void CompareSession::start_next() {
    // The session's own run goes first, and leaves its stages in the cache.
    if (watched_ && !paused_ && !entries_.empty() && !runner_.is_busy() && !session_.is_busy()) {
        const auto is_due = [&](const UserConfig& user_config) {
            return !known_.contains(key_of(user_config));
        };
        for (const Entry& entry : entries_) {
            if (entry.shown && is_due(entry.user_config)) return start(entry.user_config, false);
        }
        const Entry& focused = entries_[focus_];
        if (focused.result && focused.failure.isEmpty() && !matrix())
            return start(focused.user_config, true);
        for (const Entry& entry : entries_) {
            if (!thinning_wanted_ || !entry.shown || !entry.result ||
                entry.thinning.size() == kThinningSpacingsM.size())
                continue;
            const UserConfig thinned =
                under_thinning(kThinningSpacingsM[entry.thinning.size()], entry.user_config);
            if (is_due(thinned)) return start(thinned, false);
        }
        for (const Entry& entry : entries_) {
            if (disturbance_ != nullptr && entry.shown && entry.result &&
                !known_.contains(robustness_key_of(entry.user_config)))
                return start_robustness(entry.user_config);
        }
    }
    emit activity_changed();
}

void CompareSession::start(const UserConfig& user_config, bool for_matrix) {
    running_key_ = key_of(user_config);
    running_label_ = qt(label_of(user_config));
    const auto study = session_.study();
    const ResolvedConfig config = study->resolve(user_config);
    if (for_matrix) {
        runner_.run(
            [study, config](Job& job) { return study->distance_matrix(config, kMatrixSide, job); },
            [this](DistanceMatrix matrix) {
                known_[running_key_].matrix =
                    std::make_shared<const DistanceMatrix>(std::move(matrix));
                refresh();
            });
    } else {
        runner_.run(
            [study, config](Job& job) {
                Result result = study->run_unchecked(config, job);
                if (!result.has_figures()) throw InputError(result.why_no_figures);
                return result;
            },
            [this](Result result) {
                known_[running_key_].result = std::make_shared<const Result>(std::move(result));
                refresh();
            });
        emit changed();
    }
}

void CompareSession::start_robustness(const UserConfig& user_config) {
    running_key_ = robustness_key_of(user_config);
    running_label_ = qt(label_of(user_config));
    runner_.run(
        [study = session_.study(), user_config, disturbance = disturbance_](Job& job) {
            return Known{
                .robustness = std::make_shared<const lab::RobustnessCurve>(lab::measure_robustness(
                    study, user_config, *disturbance, disturbance->steps, job)),
                .caveats =
                    qt(join(lab::robustness_caveats(study, user_config, *disturbance), " "))};
        },
        [this](Known swept) {
            known_[running_key_] = std::move(swept);
            refresh();
        });
}

QString CompareSession::activity() const {
    return runner_.is_busy() ? running_label_ + ": " + qt(progress().text()) : QString();
}

}  // namespace loopscope::ui
