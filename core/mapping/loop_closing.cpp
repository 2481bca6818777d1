#include "core/mapping/loop_closing.h"

#include <fmt/format.h>

#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr double kPromisingDeviationM = 5;
// The trajectory is corrected, and searched, at most this many times.
constexpr int kSearchRounds = 3;

std::optional<bool> label_of(const LoopCandidate& candidate, const LoopLabels& labels) {
    const auto found = labels.find({candidate.query, candidate.match});
    return found != labels.end() ? std::optional(found->second) : std::nullopt;
}

/// Those that a neighbour supports are registered first, and then those that the confirmed loops
/// leave room for. Returns each one's index in the back end, unless it is labelled false.
std::vector<std::size_t> add_candidates(std::vector<LoopCandidate>& candidates,
                                        const LoopLabels& labels, PairRegistrar& registrar,
                                        BackEnd& back_end, Job& job) {
    const std::vector<bool> is_supported = find_supported(back_end.chain(), candidates);
    job.for_each("Registering loops", candidates.size(), [&](std::size_t i) {
        LoopCandidate& candidate = candidates[i];
        const std::optional<bool> label = label_of(candidate, labels);
        if (label.value_or(is_supported[i])) registrar.register_candidate(candidate, job, !label);
        // The user vouches for the place. A pose that does not fit must still not bend other
        // verdicts.
        candidate.is_anchor = label.value_or(false) && candidate.registers();
    });
    std::vector<std::size_t> indices(candidates.size());
    std::vector<std::size_t> unregistered;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const std::optional<bool> label = label_of(candidates[i], labels);
        if (label.value_or(true)) indices[i] = back_end.add_candidate(candidates[i]);
        if (!label && !candidates[i].registration) unregistered.push_back(i);
    }
    back_end.settle(job);
    do {
        job.for_each("Registering further loops", unregistered.size(), [&](std::size_t i) {
            LoopCandidate& candidate = candidates[unregistered[i]];
            const Cycle cycle = back_end.close(candidate);
            if (!back_end.rules_out(cycle) &&
                back_end.deviation_m(back_end.predict(candidate.query, candidate.match)) <
                    kPromisingDeviationM)
                registrar.register_candidate(candidate, job);
        });
        std::erase_if(unregistered, [&](std::size_t i) {
            if (candidates[i].registration) indices[i] = back_end.add_candidate(candidates[i]);
            return candidates[i].registration.has_value();
        });
    } while (!back_end.settle(job).empty());
    return indices;
}

std::vector<ConsistencyVerdict> verdicts_on(const std::vector<LoopCandidate>& candidates,
                                            const std::vector<std::size_t>& indices,
                                            const LoopLabels& labels, const BackEnd& back_end,
                                            const Job& job) {
    std::vector<ConsistencyVerdict> verdicts(candidates.size());
    job.for_each(candidates.size(), [&](std::size_t i) {
        const std::optional<bool> label = label_of(candidates[i], labels);
        if (!label) {
            verdicts[i] = back_end.verdict(indices[i]);
        } else if (!*label) {
            verdicts[i] = {Consistency::rejected, "is labelled false by you"};
        } else {
            verdicts[i] = {Consistency::confirmed, "is labelled true by you"};
            if (candidates[i].registers())
                verdicts[i].T_match_query = candidates[i].T_match_query();
        }
    });
    return verdicts;
}

}  // namespace

ClosedLoops close_loops(const JointOdometry& odometry, std::vector<LoopCandidate> candidates,
                        const LoopClosingOptions& options, PairRegistrar& registrar,
                        const GraphSolver& solve, Job& job) {
    ClosedLoops closed;
    LoopClosingOptions without_anchors = options;
    std::set<int>
        barred;  // The search would only find a neighbour of a pair that is labelled false.
    for (const auto& [pair, is_true] : options.labels) {
        if (is_true) without_anchors.labels[pair] = false;
        if (!is_true) barred.insert(pair.first);
    }
    if (without_anchors.labels != options.labels)
        closed.unlabelled =
            close_loops(odometry, candidates, without_anchors, registrar, solve, job).back_end;

    const auto back_end = std::make_shared<BackEnd>(odometry.view(), options.back_end);
    const std::vector<std::size_t> indices =
        add_candidates(candidates, options.labels, registrar, *back_end, job);
    std::set<ScanPair> tried;
    for (int round = 0; round < kSearchRounds; ++round) {
        std::vector<LoopCandidate> meetings =
            find_meetings(odometry, solve(confirmed_loops(*back_end), back_end->drift())->poses,
                          *back_end, barred, options.search);
        std::erase_if(meetings, [&](const LoopCandidate& one) {
            return tried.contains({one.query, one.match});
        });
        const std::size_t first = back_end->candidates();
        if (close_meetings(std::move(meetings), registrar, *back_end, job) == 0) break;
        for (std::size_t index = first; index < back_end->candidates(); ++index)
            tried.insert({back_end->candidate(index).query, back_end->candidate(index).match});
    }
    closed.verdicts = verdicts_on(candidates, indices, options.labels, *back_end, job);
    closed.candidates = std::move(candidates);
    closed.back_end = back_end;
    if (!closed.unlabelled) closed.unlabelled = back_end;
    return closed;
}

ClosedLoops check_against(const ClosedLoops& closed, std::vector<LoopCandidate> candidates,
                          const LoopLabels& labels, PairRegistrar& registrar, Job& job) {
    const auto back_end = std::make_shared<BackEnd>(*closed.back_end);
    const std::vector<std::size_t> indices =
        add_candidates(candidates, labels, registrar, *back_end, job);
    std::vector<ConsistencyVerdict> verdicts =
        verdicts_on(candidates, indices, labels, *back_end, job);
    return {std::move(candidates), std::move(verdicts), back_end, closed.unlabelled};
}

std::string LoopConflict::text() const {
    return fmt::format("contradicts {}, by {:.1f} m and {:.0f}°",
                       contradicted > 0 ? counted(contradicted, "confirmed loop") : "the odometry",
                       error.translation_m, error.rotation_deg);
}

std::optional<LoopConflict> find_conflict(const BackEnd& back_end, int query, int match,
                                          const Pose& T_match_query) {
    const LoopCandidate loop{
        .query = query, .match = match, .registration = Registration{T_match_query, 1}};
    const Cycle cycle = back_end.close(loop);
    if (!back_end.rules_out(cycle)) return std::nullopt;
    return LoopConflict{{cycle.error.tail<3>().norm(), cycle.turn_deg()},
                        back_end.count_contradicted(loop)};
}

}  // namespace loopscope
