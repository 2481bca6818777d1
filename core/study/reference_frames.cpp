#include "core/study/reference_frames.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/mapping/frame_fit.h"

namespace loopscope {
namespace {

// The frames are taken to be one if this many sampled meetings, and this share of them, bear it
// out.
constexpr std::size_t kMinAgreeingMeetings = 3;
constexpr double kMinAgreeingShare = 0.75;

// Poses are moved only if that brings this share of the loops into agreement.
constexpr double kMinGainedShare = 0.15;

double agreeing_share(std::span<const PoseInTwoFrames> poses, const Pose& T_map_own) {
    const auto agreeing = std::ranges::count_if(poses, [&](const PoseInTwoFrames& pose) {
        return frames_agree(T_map_own * pose.T_source_scan, pose.T_target_scan);
    });
    return static_cast<double>(agreeing) / static_cast<double>(poses.size());
}

}  // namespace

std::optional<Drive> drive_in_map_frame(Study& study, const UserConfig& user_config, Job& job) {
    const Drive& map = study.database_drive();
    if (!study.has_map() || map.poses.empty() || study.drive().poses.empty()) return std::nullopt;
    const ResolvedConfig config = study.resolve(user_config);
    const auto meetings = study.sampled_meetings(config, job);
    const auto agreeing =
        static_cast<std::size_t>(std::ranges::count(*meetings, true, &LoopCandidate::is_trusted));
    if (agreeing >= kMinAgreeingMeetings &&
        static_cast<double>(agreeing) >= kMinAgreeingShare * static_cast<double>(meetings->size()))
        return std::nullopt;

    Drive drive = study.drive();
    std::vector<PoseInTwoFrames> poses;
    for (const LoopCandidate& loop : study.find_loops(config, job).confirmed()) {
        if (loop.registration)
            poses.push_back({map.poses[loop.match] * loop.registration->T_match_query,
                             drive.poses[loop.query - study.joint_odometry().first_query]});
    }
    if (poses.empty()) {
        if (agreeing > 0 || meetings->empty()) return std::nullopt;
        drive.warnings.push_back(
            fmt::format("{}: where its reference poses meet those of {}, none of {} registers, and "
                        "no loop between the drives is confirmed. The poses may be in different "
                        "frames, and the figures would then mean nothing.",
                        drive.name, map.name, counted(meetings->size(), "sampled pair")));
        return drive;
    }
    const Pose T_map_own = fit_frames(poses);
    if (agreeing_share(poses, T_map_own) <
        agreeing_share(poses, Pose::Identity()) + kMinGainedShare)
        return std::nullopt;
    drive.warnings.push_back(fmt::format(
        "{}: its reference poses are in another frame than those of {}. They are moved into the "
        "map's frame, by {:.1f} m at the first scan and {:.0f}°, as {} require.",
        drive.name, map.name,
        ((T_map_own * drive.poses[0]).translation() - drive.poses[0].translation()).norm(),
        to_degrees(Eigen::AngleAxisd(T_map_own.linear()).angle()),
        counted(poses.size(), "confirmed loop")));
    for (Pose& pose : drive.poses) pose = T_map_own * pose;
    return drive;
}

}  // namespace loopscope
