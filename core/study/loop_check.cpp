#include "core/study/loop_check.h"

#include <fmt/format.h>

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"

namespace loopscope {
namespace {

constexpr std::size_t kRegistrationCacheBytes = std::size_t{100} << 20;

/// Registers pairs of one drive's scans on any number of threads, and reuses each scan's tree.
class PairRegistrar {
public:
    explicit PairRegistrar(const StageContext& context) : context_(context) {}

    /// With `only_if_distinct`, a pair that fails a quick look is left unregistered.
    void register_pair(LoopCandidate& candidate, bool only_if_distinct) {
        try {
            const auto query = scan(candidate.query);
            const auto match = scan(candidate.match);
            if (!only_if_distinct || may_fit_distinctly(*query, *match, candidate.estimate))
                candidate.registration =
                    register_loop(*query, *match, candidate.estimate, context_.job);
        } catch (const InputError&) {
            candidate.registration.reset();  // The run itself reports an unreadable scan.
        }
    }

private:
    std::shared_ptr<const RegistrationScan> scan(int number) {
        if (auto cached = scans_.find(number)) return cached;
        auto made = std::make_shared<const RegistrationScan>(*context_.queries.prepared(number));
        scans_.insert(number, made, made->bytes());
        return made;
    }

    const StageContext& context_;
    LruCache<int, RegistrationScan> scans_{kRegistrationCacheBytes};
};

ConsistencyCheck check_with_anchors(std::span<const Pose> trajectory,
                                    std::vector<LoopCandidate> candidates,
                                    std::span<const LoopCandidate> anchors, const Job& job) {
    const std::size_t count = candidates.size();
    candidates.insert(candidates.end(), anchors.begin(), anchors.end());
    ConsistencyCheck check = check_consistency(trajectory, candidates, job);
    check.verdicts.resize(count);
    check.is_promising.resize(count);
    return check;
}

}  // namespace

std::vector<LoopCandidate> CheckedLoops::confirmed() const {
    std::vector<LoopCandidate> kept;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const LoopCandidate& candidate = candidates[i];
        if (check.verdicts[i].outcome != Consistency::confirmed || !candidate.registers()) continue;
        kept.push_back(candidate);
        kept.back().is_trusted = candidate.is_trusted || candidate.is_distinct();
    }
    return kept;
}

std::vector<LoopCandidate> list_candidates(const Shortlists& shortlists, const Rankings& rankings,
                                           const PoseEstimates& poses) {
    const Schedule& schedule = shortlists.schedule;
    std::vector<LoopCandidate> candidates;
    for (std::size_t query = 0; query < schedule.queries.size(); ++query) {
        const std::vector<int>& entries = rankings.of_query[query].entries;
        if (!entries.empty())
            candidates.push_back({schedule.queries[query], schedule.database[entries.front()],
                                  poses.of_query[query]});
    }
    return candidates;
}

std::vector<LoopCandidate> register_candidates(const StageContext& context,
                                               std::span<const Pose> trajectory,
                                               std::vector<LoopCandidate> candidates,
                                               std::span<const LoopCandidate> anchors) {
    std::string key =
        fmt::format("{} registered {}", context.disk_key, context.config.key(Stage::pose));
    for (const auto pairs : {std::span<const LoopCandidate>(candidates), anchors}) {
        for (const LoopCandidate& pair : pairs) key += pack(pair.query, pair.match);
    }
    if (const auto kept = context.disk != nullptr ? context.disk->find(key) : std::nullopt) {
        unpack(*kept, candidates);
        return candidates;
    }

    PairRegistrar registrar(context);
    const auto register_marked = [&](const char* activity, const std::vector<bool>& is_marked,
                                     bool only_if_distinct) {
        context.job.for_each(activity, candidates.size(), [&](std::size_t i) {
            if (is_marked[i]) registrar.register_pair(candidates[i], only_if_distinct);
        });
    };
    register_marked("Registering loops", find_supported(trajectory, candidates), true);
    register_marked("Registering further loops",
                    check_with_anchors(trajectory, candidates, anchors, context.job).is_promising,
                    false);
    if (context.disk != nullptr) context.disk->store(key, pack(candidates));
    return candidates;
}

CheckedLoops check_candidates(const StageContext& context, std::span<const Pose> trajectory,
                              std::vector<LoopCandidate> candidates,
                              std::span<const LoopCandidate> anchors, const LoopLabels& labels) {
    PairRegistrar registrar(context);
    for (LoopCandidate& candidate : candidates) {
        const auto label = labels.find({candidate.query, candidate.match});
        if (label == labels.end()) continue;
        if (!label->second) candidate.registration.reset();
        if (label->second && !candidate.registration) registrar.register_pair(candidate, false);
        // The user vouches for the place. A pose that does not fit must still not bend other
        // verdicts.
        candidate.is_trusted = label->second && candidate.registers();
    }
    CheckedLoops checked{candidates,
                         check_with_anchors(trajectory, candidates, anchors, context.job)};
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const auto label = labels.find({candidates[i].query, candidates[i].match});
        if (label == labels.end()) continue;
        ConsistencyVerdict& verdict = checked.check.verdicts[i];
        verdict.outcome = label->second ? Consistency::confirmed : Consistency::rejected;
        verdict.reason = label->second ? "is labelled true by you" : "is labelled false by you";
        if (!candidates[i].registers()) verdict.T_match_query.reset();
    }
    return checked;
}

}  // namespace loopscope
