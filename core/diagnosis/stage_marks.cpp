#include "core/diagnosis/stage_marks.h"

#include <fmt/format.h>

#include "core/diagnosis/verdict.h"

namespace loopscope {
namespace {

using MarkState = StageMark::State;

MarkState right_if(bool is_right, const Loop& loop) {
    return loop.is_unknown ? MarkState::idle : is_right ? MarkState::right : MarkState::wrong;
}

StageMark shortlist_mark(const Loop& loop, const ResolvedConfig& config) {
    if (loop.is_unknown || !(loop.is_revisit || loop.is_true))
        return {"Shortlist", MarkState::idle, "No true place is known."};
    const bool is_listed = loop.is_true || config.method->candidates == nullptr ||
                           (loop.true_rank > 0 && loop.true_rank <= config.candidates());
    return {"Shortlist", right_if(is_listed, loop),
            is_listed ? "The true place was compared." : "The true place was no candidate."};
}

StageMark match_mark(const Loop& loop) {
    if (loop.is_unknown || !loop.has_match() || !(loop.is_revisit || loop.is_true))
        return {"Match", MarkState::idle, "No match is known to be right."};
    return {
        "Match", right_if(loop.is_true, loop),
        fmt::format("Scan {} is {} place.", loop.match, loop.is_true ? "the right" : "another")};
}

StageMark threshold_mark(const Loop& loop, Threshold threshold) {
    if (!loop.has_match()) return {"Threshold", MarkState::idle, "There is no match."};
    return {"Threshold", right_if(loop.is_within(threshold) == loop.is_true, loop),
            "The " + against_threshold(loop, threshold) + "."};
}

StageMark gate_mark(const Loop& loop, const ResolvedConfig& config) {
    if (!loop.rejection) return {"Gates", MarkState::idle, "No gate rejects the match."};
    return {"Gates", right_if(!loop.is_true, loop),
            describe_rejection(*loop.rejection, config.values) + "."};
}

StageMark pose_mark(const Loop& loop) {
    if (!loop.is_true || !loop.pose || !loop.error)
        return {"Pose", MarkState::idle, "There is no pose to judge."};
    return {"Pose", right_if(loop.has_right_pose(), loop),
            "It is off by " + format_error(*loop.error, loop.pose->has_translation) + "."};
}

StageMark check_mark(const Loop& loop) {
    if (!loop.consistency) return {"Check", MarkState::idle, "The loop was not checked."};
    // A rightly aligned pair beyond the radius is a sound loop for the graph.
    const bool is_sound = loop.is_true || loop.is_beyond_radius;
    return {"Check",
            loop.consistency->outcome == Consistency::ambiguous
                ? MarkState::idle
                : right_if(loop.is_confirmed() == is_sound, loop),
            consistency_sentence(loop)};
}

}  // namespace

std::vector<StageMark> stage_marks(const Loop& loop, Threshold threshold,
                                   const ResolvedConfig& config) {
    return {shortlist_mark(loop, config), match_mark(loop), threshold_mark(loop, threshold),
            gate_mark(loop, config),      pose_mark(loop),  check_mark(loop)};
}

}  // namespace loopscope
