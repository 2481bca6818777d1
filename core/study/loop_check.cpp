#include "core/study/loop_check.h"

#include <fmt/format.h>

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"
#include "core/mapping/frame_fit.h"

namespace loopscope {
namespace {

constexpr std::size_t kRegistrationCacheBytes = std::size_t{100} << 20;

constexpr std::size_t kSampledMeetings = 12;
constexpr double kMeetingRadii = 0.5;  // Two paths meet within this share of the revisit radius.

/// Registers pairs of scans on any number of threads, and reuses each scan's tree.
class PairRegistrar {
public:
    PairRegistrar(const StageContext& context, int first_query)
        : context_(context), first_query_(first_query) {}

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
        auto made = std::make_shared<const RegistrationScan>(
            number < first_query_ ? *context_.database.prepared(number)
                                  : *context_.queries.prepared(number - first_query_));
        scans_.insert(number, made, made->bytes());
        return made;
    }

    const StageContext& context_;
    int first_query_;
    LruCache<int, RegistrationScan> scans_{kRegistrationCacheBytes};
};

ConsistencyCheck check_with_anchors(const JointOdometry& odometry,
                                    std::vector<LoopCandidate> candidates,
                                    std::span<const LoopCandidate> anchors, const Job& job) {
    const std::size_t count = candidates.size();
    candidates.insert(candidates.end(), anchors.begin(), anchors.end());
    ConsistencyCheck check = check_consistency(odometry.view(), candidates, job);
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
                                           const PoseEstimates& poses,
                                           const JointOdometry& odometry) {
    const Schedule& schedule = shortlists.schedule;
    std::vector<LoopCandidate> candidates;
    for (std::size_t query = 0; query < schedule.queries.size(); ++query) {
        const std::vector<int>& entries = rankings.of_query[query].entries;
        if (!entries.empty())
            candidates.push_back({odometry.first_query + schedule.queries[query],
                                  schedule.database[entries.front()], poses.of_query[query]});
    }
    return candidates;
}

std::vector<LoopCandidate> register_candidates(const StageContext& context,
                                               const JointOdometry& odometry,
                                               std::vector<LoopCandidate> candidates,
                                               std::span<const LoopCandidate> anchors) {
    const auto key = [&] {
        std::string text =
            fmt::format("{} registered {}", context.disk_key, context.config.key(Stage::pose));
        for (const auto pairs : {std::span<const LoopCandidate>(candidates), anchors}) {
            for (const LoopCandidate& pair : pairs) text += pack(pair.query, pair.match);
        }
        return text;
    };
    PairRegistrar registrar(context, odometry.first_query);
    const auto register_marked = [&](const char* activity, const std::vector<bool>& is_marked,
                                     bool only_if_distinct) {
        context.job.for_each(activity, candidates.size(), [&](std::size_t i) {
            if (is_marked[i]) registrar.register_pair(candidates[i], only_if_distinct);
        });
    };
    const auto compute = [&] {
        register_marked("Registering loops", find_supported(odometry.view(), candidates), true);
        register_marked("Registering further loops",
                        check_with_anchors(odometry, candidates, anchors, context.job).is_promising,
                        false);
    };
    find_or_compute(context.disk, key, compute, candidates);
    return candidates;
}

CheckedLoops check_candidates(const StageContext& context, const JointOdometry& odometry,
                              std::vector<LoopCandidate> candidates,
                              std::span<const LoopCandidate> anchors, const LoopLabels& labels) {
    PairRegistrar registrar(context, odometry.first_query);
    for (LoopCandidate& candidate : candidates) {
        const auto label = labels.find({candidate.query - odometry.first_query, candidate.match});
        if (label == labels.end()) continue;
        if (!label->second) candidate.registration.reset();
        if (label->second && !candidate.registration) registrar.register_pair(candidate, false);
        // The user vouches for the place. A pose that does not fit must still not bend other
        // verdicts.
        candidate.is_trusted = label->second && candidate.registers();
    }
    CheckedLoops checked{candidates,
                         check_with_anchors(odometry, candidates, anchors, context.job)};
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const auto label =
            labels.find({candidates[i].query - odometry.first_query, candidates[i].match});
        if (label == labels.end()) continue;
        ConsistencyVerdict& verdict = checked.check.verdicts[i];
        verdict.outcome = label->second ? Consistency::confirmed : Consistency::rejected;
        verdict.reason = label->second ? "is labelled true by you" : "is labelled false by you";
        if (!candidates[i].registers()) verdict.T_match_query.reset();
    }
    return checked;
}

std::vector<LoopCandidate> sample_meetings(const StageContext& context, const Drive& drive,
                                           const Drive& map) {
    const ParameterValues& settings = context.config.values;
    const Schedule schedule = schedule_against(drive.poses, map.poses, settings);
    const std::vector<NearestPlace> nearest =
        nearest_places(schedule, drive.poses, map.poses, settings);
    std::vector<std::size_t> meetings;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (nearest[i].is_within(kMeetingRadii * settings[kRadius])) meetings.push_back(i);
    }
    const auto first_query = static_cast<int>(map.scans.size());
    PairRegistrar registrar(context, first_query);
    std::vector<LoopCandidate> pairs(std::min(meetings.size(), kSampledMeetings));
    context.job.for_each(
        "Checking the frames of the reference poses", pairs.size(), [&](std::size_t i) {
            const std::size_t meeting =
                meetings[(2 * i + 1) * meetings.size() / (2 * pairs.size())];
            const int query = schedule.queries[meeting];
            const int match = nearest[meeting].scan;
            const Pose T_match_query = map.poses[match].inverse() * drive.poses[query];
            LoopCandidate& pair =
                pairs[i] = {first_query + query, match, PoseEstimate{T_match_query}};
            registrar.register_pair(pair, false);
            pair.is_trusted = pair.registration && pair.is_distinct() &&
                              frames_agree(pair.registration->T_match_query, T_match_query);
        });
    return pairs;
}

}  // namespace loopscope
