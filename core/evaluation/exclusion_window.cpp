#include "core/evaluation/exclusion_window.h"

namespace loopscope {

ExclusionWindow::ExclusionWindow(const ParameterValues& settings)
    : exclude_m_(settings[kExclude]),
      exclude_keyframes_(std::max(1, settings[kExcludeKeyframes])),
      refresh_(settings[kRefresh]) {}

void ExclusionWindow::start_session() {
    first_of_session_ = travel_m_.size();
}

void ExclusionWindow::add_keyframe(const Pose& pose) {
    // No place and no stretch of road may reach from one session into the next.
    constexpr double kBetweenSessionsM = 10'000;
    const double step_m = travel_m_.size() == first_of_session_
                              ? kBetweenSessionsM
                              : (pose.translation() - last_place_).norm();
    travel_m_.push_back(travel_m_.empty() ? 0 : travel_m_.back() + step_m);
    last_place_ = pose.translation();
}

bool ExclusionWindow::are_far_enough(std::size_t earlier, std::size_t later) const {
    if (earlier < first_of_session_ && later >= first_of_session_) return true;
    return later >= earlier + exclude_keyframes_ &&
           travel_m_[later] - travel_m_[earlier] >= exclude_m_;
}

int ExclusionWindow::next_eligible(int old_enough) {
    // The first rebuild comes with the first query that has a database.
    if (old_enough > 0 && queries_with_entries_++ % refresh_ == 0) eligible_ = old_enough;
    return eligible_;
}

}  // namespace loopscope
