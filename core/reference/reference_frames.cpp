#include "core/reference/reference_frames.h"

#include <fmt/format.h>
#include <map>
#include <set>

#include "core/base/text.h"
#include "core/evaluation/protocol.h"
#include "core/mapping/graph/frame_fit.h"

namespace loopscope {
namespace {

// The frames are taken to be one if this many sampled meetings, and this share of them, bear it
// out.
constexpr std::size_t kMinAgreeingMeetings = 3;
constexpr double kMinAgreeingShare = 0.75;

// Poses are moved only if that brings this share of the loops into agreement.
constexpr double kMinGainedShare = 0.15;

constexpr std::size_t kSampledMeetings = 12;
constexpr double kMeetingRadii = 0.5;  // Two paths meet within this share of the revisit radius.

/// Registers a few pairs, spread over the places where the two drives' reference poses meet.
/// Returns how many were tried, and how many of those fit as the poses say.
std::pair<std::size_t, std::size_t> sample_meetings(const GroundTruth& own, const GroundTruth& map,
                                                    const ParameterValues& settings,
                                                    PairRegistrar& registrar, Job& job) {
    const Schedule schedule = schedule_against(own.poses, map.poses, settings);
    const std::vector<NearestPlace> nearest =
        nearest_places(schedule, own.poses, map.poses, settings);
    std::vector<std::size_t> meetings;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
        if (nearest[i].is_within(kMeetingRadii * settings[kRadius])) meetings.push_back(i);
    }
    const std::size_t tried = std::min(meetings.size(), kSampledMeetings);
    std::atomic<std::size_t> agreeing = 0;
    job.for_each("Checking the frames of the reference poses", tried, [&](std::size_t i) {
        const std::size_t meeting = meetings[(2 * i + 1) * meetings.size() / (2 * tried)];
        const int query = schedule.queries[meeting];
        const int match = nearest[meeting].scan;
        const Pose T_match_query = map.poses[match].inverse() * own.poses[query];
        LoopCandidate pair{static_cast<int>(map.poses.size()) + query, match,
                           PoseEstimate{T_match_query}};
        registrar.register_candidate(pair, job);
        if (pair.is_distinct() && frames_agree(pair.T_match_query(), T_match_query)) ++agreeing;
    });
    return {tried, agreeing};
}

double agreeing_share(std::span<const PoseInTwoFrames> poses, const Pose& T_map_own) {
    const auto agreeing = std::ranges::count_if(poses, [&](const PoseInTwoFrames& pose) {
        return frames_agree(T_map_own * pose.T_source_scan, pose.T_target_scan);
    });
    return static_cast<double>(agreeing) / static_cast<double>(poses.size());
}

Drive without_reference(Drive drive, const std::string& reason) {
    drive.warnings.push_back(fmt::format(
        "{}: {}. The reference poses may be in different frames, so they judge no match.",
        drive.name, reason));
    drive.ground_truth = {};
    return drive;
}

/// Returns nothing if the loops agree with the reference poses as they are.
std::optional<Drive> moved_by(Drive drive, std::span<const PoseInTwoFrames> poses,
                              const std::string& map_name) {
    const Pose T_map_own = fit_frames(poses);
    if (agreeing_share(poses, T_map_own) <
        agreeing_share(poses, Pose::Identity()) + kMinGainedShare)
        return std::nullopt;
    drive.warnings.push_back(fmt::format(
        "{}: its reference poses are in another frame than those of {}. They are moved into the "
        "map's frame, by {:.1f} m at the first scan and {:.0f}°, as {} require.",
        drive.name, map_name,
        ((T_map_own * drive.ground_truth.poses[0]).translation() -
         drive.ground_truth.poses[0].translation())
            .norm(),
        to_degrees(Eigen::AngleAxisd(T_map_own.linear()).angle()),
        counted(poses.size(), "confirmed loop")));
    for (Pose& pose : drive.ground_truth.poses) pose = T_map_own * pose;
    return drive;
}

}  // namespace

std::optional<Drive> drive_in_map_frame(Drive drive, const Drive& map,
                                        const ParameterValues& settings, PairRegistrar& registrar,
                                        const std::function<std::vector<GraphEdge>()>& find_loops,
                                        Job& job) {
    if (!drive.ground_truth.has_headings || !map.ground_truth.has_headings) return std::nullopt;
    const auto [tried, agreeing] =
        sample_meetings(drive.ground_truth, map.ground_truth, settings, registrar, job);
    if (agreeing >= kMinAgreeingMeetings &&
        static_cast<double>(agreeing) >= kMinAgreeingShare * static_cast<double>(tried))
        return std::nullopt;

    std::vector<PoseInTwoFrames> poses;
    for (const GraphEdge& loop : find_loops())
        poses.push_back({map.ground_truth.poses[loop.from] * loop.T_from_to,
                         drive.ground_truth.poses[loop.to]});
    if (poses.empty()) {
        if (agreeing > 0 || tried == 0) return std::nullopt;
        return without_reference(
            std::move(drive),
            fmt::format("where its reference poses meet those of {}, none of {} registers, and no "
                        "loop between the drives is confirmed",
                        map.name, counted(tried, "sampled pair")));
    }
    return moved_by(std::move(drive), poses, map.name);
}

std::vector<Drive> sessions_in_one_frame(std::vector<Drive> sessions, const SessionLinks& links,
                                         std::span<const GraphEdge> loops) {
    if (!std::ranges::all_of(sessions,
                             [](const Drive& one) { return one.ground_truth.has_headings; }))
        return sessions;
    const auto reference_of = [&](int scan) {
        const int session = links.session_of(scan);
        return sessions[session].ground_truth.poses[scan - links.starts[session]];
    };
    std::set<int> placed = {0};
    for (int round = 1; round < links.size(); ++round) {
        std::map<int, std::vector<PoseInTwoFrames>> of_session;
        for (const GraphEdge& loop : loops) {
            const int from = links.session_of(loop.from);
            const int to = links.session_of(loop.to);
            if (placed.contains(from) && !placed.contains(to))
                of_session[to].push_back(
                    {reference_of(loop.from) * loop.T_from_to, reference_of(loop.to)});
            if (placed.contains(to) && !placed.contains(from))
                of_session[from].push_back(
                    {reference_of(loop.to) * loop.T_from_to.inverse(), reference_of(loop.from)});
        }
        for (const auto& [session, poses] : of_session) {
            if (auto moved = moved_by(sessions[session], poses, sessions[0].name))
                sessions[session] = std::move(*moved);
            placed.insert(session);
        }
    }
    if (!placed.contains(links.size() - 1))
        sessions.back() =
            without_reference(sessions.back(), "no confirmed loop ties it to " + sessions[0].name);
    return sessions;
}

}  // namespace loopscope
