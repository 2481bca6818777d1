#include "core/detector/online_report.h"

#include <fmt/format.h>

#include "core/evaluation/gates.h"
#include "core/mapping/consistency/loop_edges.h"

namespace loopscope {

CandidateReport::CandidateReport(Loop found, const ResolvedConfig& config, ScanKind kind)
    : loop(std::move(found)) {
    const Threshold threshold{config.values[config.method->threshold_on(config.score)],
                              config.score};
    const bool is_within = loop.is_within(threshold);
    reason =
        !std::isfinite(loop.score(config.score))
            ? "There is no other place to compare its distance with yet."
            : fmt::format("Its {} {}{:.3g} is {} the threshold of {:.3g}.",
                          config.score == Score::raw ? "distance" : "relative score",
                          is_within || config.score == Score::raw ? "" : "of at least ",
                          loop.score(config.score), is_within ? "within" : "over", threshold.value);
    if (!is_within) {
        verdict = Verdict::over_threshold;
    } else if (loop.rejection) {
        verdict = Verdict::gated;
        reason = describe_rejection(*loop.rejection, config.values) + ".";
    } else if (loop.consistency) {
        verdict = loop.is_confirmed()                                  ? Verdict::confirmed
                  : loop.consistency->outcome == Consistency::rejected ? Verdict::rejected
                                                                       : Verdict::ambiguous;
        reason = "It " + loop.consistency->reason + ".";
    }
    if (!loop.pose) return;
    edge = loop.is_confirmed()
               ? confirmed_edge(loop.query, loop.match, loop.pose->T_match_query, kind)
               : loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value());
}

OnlineGraph::OnlineGraph(std::vector<int> keyframe_scans, std::vector<KeyframeNote> keyframe_notes,
                         const OnlineCheck& check)
    : scans(std::move(keyframe_scans)), notes(std::move(keyframe_notes)), odometry(check.record()) {
    if (check.back_end() == nullptr) return;
    loops = confirmed_loops(*check.back_end());
    drift = check.back_end()->drift();
    std::vector<int> session_of;
    for (const KeyframeNote& note : notes)
        session_of.push_back(
            session_of.empty() ? 0 : session_of.back() + (note.starts_session ? 1 : 0));
    std::set<int> linked = {0};
    for (std::size_t before = 0; std::exchange(before, linked.size()) != linked.size();) {
        for (const GraphEdge& loop : loops) {
            if (linked.contains(session_of[loop.from]) || linked.contains(session_of[loop.to]))
                linked.insert({session_of[loop.from], session_of[loop.to]});
        }
    }
    for (const int session : session_of) is_linked.push_back(linked.contains(session));
}

}  // namespace loopscope
