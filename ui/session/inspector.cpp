#include "ui/session/inspector.h"

#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

constexpr int kPlaybackStepMs = 100;

/// A true loop from the middle of the list is a fair first sight of a method.
std::optional<int> first_to_show(const Session& session, const Result& result) {
    std::vector<int> true_loops;
    std::vector<int> matched;
    for (const Loop& loop : result.loops) {
        if (session.outcome(loop) == Outcome::true_loop) true_loops.push_back(loop.query);
        if (loop.has_match()) matched.push_back(loop.query);
    }
    const std::vector<int>& queries = true_loops.empty() ? matched : true_loops;
    if (queries.empty()) return std::nullopt;
    return queries[queries.size() / 2];
}

}  // namespace

bool HoveredCell::contains(const Point& point) const {
    if (footprint == Footprint::line) {
        const double angle = to_radians((row_from + row_to) / 2);
        const double offset_m = point.x * std::cos(angle) + point.y * std::sin(angle);
        return offset_m >= column_from && offset_m < column_to;
    }
    double row = point.x;
    double column = point.y;
    if (footprint == Footprint::polar) {
        row = std::hypot(point.x, point.y);
        column = std::fmod(to_degrees(std::atan2(point.y, point.x)) + 360, 360);
    }
    return row >= row_from && row < row_to && column >= column_from && column < column_to;
}

Inspector::Inspector(Session& session) : session_(session) {
    connect(&session, &Session::opened, this, &Inspector::on_opened);
    connect(&session, &Session::result_changed, this, &Inspector::on_result);
    connect(&session, &Session::config_changed, this, &Inspector::update_pair);
    connect(&inspecting_, &JobRunner::failed, this,
            [this](const QString& message) { show(nullptr, message); });
    connect(&session_, &Session::cancelled, this, [this] {
        // Only a user's own method can take long over one pair.
        if (!is_busy() || !pair_method_->source) return;
        inspecting_.cancel();
        show(nullptr, "The run was cancelled.");
    });
    connect(&refining_, &JobRunner::failed, this, &Inspector::readout);
    connect(&hand_alignment_, &HandAlignment::readout, this, &Inspector::readout);
    connect(&refining_, &JobRunner::changed, this, &Inspector::activity_changed);
    connect(&inspecting_, &JobRunner::changed, this, [this] {
        if (!is_busy()) update_pair();  // catches up with whatever changed meanwhile
        emit activity_changed();
    });
    playback_.setInterval(kPlaybackStepMs);
    connect(&playback_, &QTimer::timeout, this, [this] {
        const Result* result = session_.result();
        if (result == nullptr || loop() == &result->loops.back()) {
            set_playing(false);
        } else if (!is_busy()) {
            step(+1);
        }
    });
}

void Inspector::on_opened() {
    set_playing(false);
    selection_ = session_.project().selection;
    pair_key_.clear();
    show(nullptr, {});
    inspecting_.cancel();
    emit selection_changed();
}

void Inspector::on_result() {
    if (const Result* result = session_.result(); result != nullptr && !selection_) {
        if (const auto query = first_to_show(session_, *result)) select({*query});
    }
    // The corrected odometry picks other keyframes than a provisional result had.
    if (const Result* result = session_.result();
        result != nullptr && std::exchange(was_provisional_, result->is_provisional) &&
        !result->is_provisional && selection_ && !selection_->match && loop() == nullptr &&
        selection_ != session_.project().selection) {
        select({std::ranges::min(result->loops, {}, [&](const Loop& one) {
                    return std::abs(one.query - selection_->query);
                }).query});
    }
    update_pair();
}

void Inspector::select(const Selection& selection) {
    if (selection_ == selection) return;
    selection_ = selection;
    update_pair();
    emit selection_changed();
}

void Inspector::select_loop(const Loop& loop) {
    const bool may_share_its_query = session_.result()->config.is_audit() && loop.has_match();
    select({loop.query, may_share_its_query ? std::optional(loop.match) : std::nullopt});
}

void Inspector::select_pair(const ScanPair& pair) {
    const Result* result = session_.result();
    const Loop* found = result != nullptr ? result->loop_of(pair.first, pair.second) : nullptr;
    if (found != nullptr && found->match == pair.second) return select_loop(*found);
    select({pair.first, pair.second});
}

void Inspector::label(std::optional<bool> is_true) {
    const std::optional<int> other = match();
    if (!selection_ || !other || (*other == selection_->query && !session_.study()->has_map())) {
        emit readout("A label needs two different scans. Pick a match first.");
        return;
    }
    UserConfig user_config = session_.user_config();
    user_config.label({selection_->query, *other}, is_true);
    session_.edit(user_config, "label");
}

const Loop* Inspector::loop() const {
    const Result* result = session_.result();
    return result != nullptr && selection_ ? result->loop_of(selection_->query, selection_->match)
                                           : nullptr;
}

std::optional<int> Inspector::match() const {
    if (selection_ && selection_->match) return selection_->match;
    const Loop* selected = loop();
    return selected != nullptr && selected->has_match() ? std::optional(selected->match)
                                                        : std::nullopt;
}

void Inspector::step(int direction, std::optional<Outcome> outcome) {
    const Result* result = session_.result();
    if (result == nullptr) return;
    const std::vector<Loop>& loops = result->loops;
    const int from = selection_ ? selection_->query : -1;
    const Loop* current = loop();
    const auto start =
        current != nullptr
            ? current - loops.data() + (direction > 0 ? 1 : 0)
            : std::ranges::lower_bound(loops, from, {}, &Loop::query) - loops.begin();
    const auto count = std::ssize(loops);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        const Loop& loop = loops[(start + (direction > 0 ? i : -1 - i) + count) % count];
        if (outcome && session_.outcome(loop) != *outcome) continue;
        select_loop(loop);
        return;
    }
    emit readout("There is no loop of that kind at this threshold.");
}

void Inspector::set_playing(bool playing) {
    if (playing == is_playing()) return;
    if (playing) {
        step(+1);
        playback_.start();
    } else {
        playback_.stop();
    }
    emit playing_changed();
}

void Inspector::want_refinement(bool wanted) {
    refinement_wanted_ = wanted;
    update_refinement();
}

void Inspector::update_pair() {
    // A running inspection is short, and is left to finish: a drag then shows pictures as it goes.
    const ResolvedConfig* config = session_.config();
    if (config == nullptr) return;
    if (std::exchange(pair_method_, config->method) != config->method) {
        // Another method's pictures and figures must not pass for this one's.
        pair_key_.clear();
        show(nullptr, {});
        inspecting_.cancel();
    }
    if (is_busy()) return;
    const std::optional<int> other = match();
    if (!selection_ || !other) {
        pair_key_.clear();
        show(nullptr, !selection_ || session_.result() == nullptr ? QString()
                      : loop() == nullptr
                          ? qformat("Scan {} is not a keyframe. Pick a match for it by hand.",
                                    selection_->query)
                          : qformat("Keyframe {} has no candidate to show.", selection_->query));
        return;
    }
    const int query = selection_->query;
    const std::string key =
        fmt::format("{}:{} {} {} {}", query, *other, fmt::ptr(session_.study().get()),
                    session_.study()->readiness(*config), config->key(Stage::pose));
    if (std::exchange(pair_key_, key) == key) {
        update_refinement();
        return;
    }
    inspecting_.run(
        [study = session_.study(), config = *config, query, match = *other](Job& /*job*/) {
            return std::make_shared<const PairInspection>(study->inspect(config, query, match));
        },
        [this](std::shared_ptr<const PairInspection> pair) { show(std::move(pair), {}); });
    refining_.cancel();
}

void Inspector::update_refinement() {
    const ResolvedConfig* config = session_.config();
    if (!refinement_wanted_ || !pair_ || config == nullptr || is_busy()) return;
    const std::string key = config->key(Stage::verify);
    if (std::exchange(refinement_key_, key) == key) return;
    refining_.run(
        [pair = pair_, config = *config](Job& job) {
            auto refined = std::make_shared<PairInspection>(*pair);
            refined->refined = refine(*pair, config, job);
            return refined;
        },
        [this](std::shared_ptr<const PairInspection> refined) {
            pair_ = std::move(refined);
            emit pair_refined();
        });
}

void Inspector::show(std::shared_ptr<const PairInspection> pair, const QString& notice) {
    refinement_key_.clear();
    refining_.cancel();
    if (pair == pair_ && notice == notice_) return;
    pair_ = std::move(pair);
    notice_ = notice;
    hand_alignment_.follow(pair_);
    emit pair_changed();
}

}  // namespace loopscope::ui
