#include "core/detector/visitor_check.h"

namespace loopscope {

void VisitorCheck::add_candidate_of(std::size_t visit) {
    if (std::optional<LoopCandidate> candidate = visits_[visit].candidate) {
        candidate->query = map_keyframes_ + static_cast<int>(visit);
        visits_[visit].index = back_end_->add_candidate(*candidate);
    }
}

void VisitorCheck::add_keyframe(const Pose& corrected, const BackEnd& of_map) {
    const StepChain& map = of_map.chain();
    const UncertainStep doubt = odometry_.take_doubt();
    visits_.push_back(
        {last_.inverse() * corrected, visits_.empty() ? UncertainStep{0, StepFault::lost} : doubt});
    last_ = corrected;
    std::size_t first = visits_.size() - 1;
    // A map that has grown has other numbers, so all the visits are added again.
    if (!back_end_ || map_keyframes_ != map.size()) {
        back_end_ = of_map;
        map_keyframes_ = map.size();
        first = 0;
    }
    for (std::size_t visit = first; visit < visits_.size(); ++visit) {
        // The first step is the pose itself, which says which way is up.
        const Pose start = visit == 0 ? map.at(map.size() - 1).inverse() : Pose::Identity();
        back_end_->add_step(start * visits_[visit].step, visits_[visit].doubt);
        add_candidate_of(visit);
    }
}

std::optional<Loop> VisitorCheck::add_match(const LoopCandidate& candidate,
                                            const std::optional<Loop>& loop) {
    Visit& latest = visits_.back();
    latest.candidate = candidate;
    add_candidate_of(visits_.size() - 1);
    if (!loop || !candidate.registers()) return std::nullopt;
    latest.undecided = loop;
    std::optional<Loop> confirmed;
    for (const std::size_t index : back_end_->settle(Job())) {
        const int query = back_end_->candidate(index).query;
        if (query < map_keyframes_) continue;
        Visit& visit = visits_[query - map_keyframes_];
        if (auto decided = std::exchange(visit.undecided, std::nullopt))
            (&visit == &latest ? confirmed.emplace() : late_loops_.emplace_back()) = *decided;
    }
    return confirmed;
}

}  // namespace loopscope
