#include "core/detector/online_check.h"

namespace loopscope {
namespace {

constexpr std::size_t kMaxRetried = 8;

}  // namespace

OnlineCheck::OnlineCheck(CheckRecord record, const Cloud& last_cloud, const Pose& last_given)
    : record_(std::move(record)) {
    odometry_.resume_after(last_cloud, last_given, record_.poses.back());
    back_end_.emplace(record_.view(),
                      BackEndOptions{.kind = odometry_.scan_kind(), .max_retried = kMaxRetried});
    for (const LoopCandidate& loop : std::exchange(record_.loops, {}))
        back_end_->add_candidate(loop);
    back_end_->settle(Job());
}

void OnlineCheck::add_keyframe(const Pose& corrected, bool starts_session) {
    UncertainStep doubt = odometry_.take_doubt();
    if (starts_session) doubt = {0, StepFault::lost};
    doubt.scan = static_cast<int>(record_.poses.size());
    if (back_end_) {
        back_end_->add_step(record_.poses.back().inverse() * corrected, doubt);
        if (doubt.deviation_m > 0 || starts_session) record_.uncertain_steps.push_back(doubt);
    } else {
        back_end_.emplace(
            OdometryView({&corrected, 1}),
            BackEndOptions{.kind = odometry_.scan_kind(), .max_retried = kMaxRetried});
    }
    record_.poses.push_back(corrected);
}

std::optional<Loop> OnlineCheck::add_loop(const Loop& loop, const LoopCandidate& candidate) {
    const std::size_t own = back_end_->add_candidate(candidate);
    if (!candidate.registers()) return std::nullopt;
    undecided_.emplace(own, loop);
    std::optional<Loop> confirmed;
    for (const std::size_t index : back_end_->settle(Job())) {
        auto decided = undecided_.extract(index);
        if (decided)
            (index == own ? confirmed.emplace() : late_loops_.emplace_back()) = decided.mapped();
    }
    return confirmed;
}

CheckRecord OnlineCheck::record() const {
    CheckRecord record = record_;
    for (std::size_t index = 0; back_end_ && index < back_end_->candidates(); ++index) {
        if (back_end_->candidate(index).registers())
            record.loops.emplace_back(back_end_->candidate(index)).is_anchor =
                back_end_->is_confirmed(index);
    }
    return record;
}

}  // namespace loopscope
