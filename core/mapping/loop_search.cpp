#include "core/mapping/loop_search.h"

#include <utility>

#include "core/evaluation/protocol.h"
#include "core/geometry/incremental_kd_tree.h"

namespace loopscope {
namespace {

// The second-best peak is looked for up to 4 m away indoors. So if the prediction is this good, a
// distinct fit near it is the true one.
constexpr double kMaxPredictedDeviationM = 2;
constexpr double kSearchedDeviations = 2;
// A keyframe that is higher or lower by more than this, and this slope, may be on another storey.
constexpr double kMaxMeetingHeightM = 1.5;
constexpr double kMaxMeetingSlope = 0.1;

/// The keyframes of one session.
struct SessionKeyframes {
    int first = 0;
    int end = 0;
    std::vector<int> scans;
};

/// The queries of the confirmed loops that lead into this session.
std::set<int> closed_queries(const BackEnd& back_end, const SessionKeyframes& database) {
    std::set<int> closed;
    for (std::size_t index = 0; index < back_end.candidates(); ++index) {
        const LoopCandidate& loop = back_end.candidate(index);
        if (back_end.is_confirmed(index) && loop.match >= database.first &&
            loop.match < database.end)
            closed.insert(loop.query);
    }
    return closed;
}

void add_meetings(const SessionKeyframes& queries, const SessionKeyframes& database,
                  const std::vector<Pose>& corrected, const BackEnd& back_end,
                  const LoopSearchOptions& options, std::vector<LoopCandidate>& meetings) {
    constexpr double kSameKeyframeSpacings = 0.6;
    constexpr float kHeightWeight = 4;  // The nearest keyframe is then on the query's own storey.
    const StepChain& chain = back_end.chain();
    const std::set<int> closed = closed_queries(back_end, database);
    const auto key_of = [&](int scan) {
        const Eigen::Vector3f place =
            (corrected[scan].translation() - corrected[0].translation()).cast<float>();
        return std::array{place.x(), place.y(), kHeightWeight * place.z()};
    };
    IncrementalKdTree tree(3);
    for (const int query : queries.scans) {
        while (tree.size() < std::ssize(database.scans)) {
            const int next = database.scans[tree.size()];
            if (&queries == &database &&
                (next >= query || chain.travel_m(next, query) < options.exclude_m))
                break;
            tree.add(key_of(next));
        }
        const auto [first, last] = chain.around(query, kSameKeyframeSpacings * options.spacing_m);
        if (tree.size() == 0 || closed.lower_bound(first) != closed.upper_bound(last)) continue;
        const int match = database.scans[tree.nearest(key_of(query), 1, tree.size())[0].entry];
        const Eigen::Vector3d apart =
            corrected[query].translation() - corrected[match].translation();
        const double distance_m = apart.head<2>().norm();
        if (distance_m <= options.radius_m &&
            std::abs(apart.z()) <= kMaxMeetingHeightM + kMaxMeetingSlope * distance_m)
            meetings.push_back({query, match});
    }
}

}  // namespace

std::vector<LoopCandidate> find_meetings(const JointOdometry& odometry,
                                         const std::vector<Pose>& corrected,
                                         const BackEnd& back_end, const std::set<int>& barred,
                                         const LoopSearchOptions& options) {
    std::vector<SessionKeyframes> sessions;
    for (const ScanOdometry& session : odometry.sessions) {
        const int first = sessions.empty() ? 0 : sessions.back().end;
        sessions.push_back(
            {first, first + static_cast<int>(session.poses.size()),
             select_keyframes(session.poses, session.is_cloud ? 0 : options.spacing_m)});
        for (int& scan : sessions.back().scans) scan += first;
    }
    std::vector<LoopCandidate> meetings;
    for (std::size_t later = odometry.cloud_poses > 0 ? 1 : 0; later < sessions.size(); ++later) {
        for (std::size_t earlier = 0; earlier <= later; ++earlier)
            add_meetings(sessions[later], sessions[earlier], corrected, back_end, options,
                         meetings);
    }
    std::erase_if(meetings, [&](const LoopCandidate& one) { return barred.contains(one.query); });
    return meetings;
}

std::size_t close_meetings(std::vector<LoopCandidate> meetings, PairRegistrar& registrar,
                           BackEnd& back_end, Job& job) {
    std::size_t confirmed = 0;
    for (std::size_t before = SIZE_MAX; std::exchange(before, confirmed) != confirmed;) {
        job.for_each("Searching where the trajectory meets itself", meetings.size(),
                     [&](std::size_t i) {
                         LoopCandidate& meeting = meetings[i];
                         const Cycle cycle = back_end.predict(meeting.query, meeting.match);
                         const double deviation_m = back_end.deviation_m(cycle);
                         if (deviation_m > kMaxPredictedDeviationM) return;
                         meeting.estimate = PoseEstimate{cycle.T_match_query};
                         registrar.register_candidate(
                             meeting, job, false,
                             back_end.pins(cycle) ? 0 : kSearchedDeviations * deviation_m);
                     });
        for (const LoopCandidate& meeting : meetings) {
            if (meeting.registers()) back_end.add_candidate(meeting);
        }
        std::erase_if(meetings, [](const LoopCandidate& one) { return one.estimate.has_value(); });
        confirmed += back_end.settle(job).size();
    }
    return confirmed;
}

}  // namespace loopscope
