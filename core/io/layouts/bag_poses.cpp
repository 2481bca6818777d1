#include "core/io/layouts/bag_poses.h"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <optional>

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::string_view kTfPrefix = "tf:";  // then the frame that the poses are in

bool has_any(const std::string& name, std::initializer_list<std::string_view> words) {
    const std::string lower = lower_case(name);
    return std::ranges::any_of(
        words, [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

/// Lower is more likely to be free of drift.
int drift_rank(const std::string& topic) {
    if (has_any(topic, {"incremental"})) return 3;  // LIO-SAM's has no loop closures.
    if (has_any(topic, {"truth", "/gt", "_gt", "ref", "mocap", "vicon", "rtk"})) return 0;
    if (has_any(topic, {"pgo", "optimi", "global", "map", "slam", "world"})) return 1;
    return has_any(topic, {"odom"}) ? 3 : 2;
}

Trajectory from_fixes(std::vector<StampedFix> fixes) {
    std::ranges::stable_sort(fixes, {}, [](const StampedFix& fix) { return fix.header.stamp_ns; });
    const UtmZone zone(fixes[fixes.size() / 2].fix);
    Trajectory trajectory{.projection = zone.name(), .has_headings = false};
    for (const auto& [header, fix, deviation_m] : fixes) {
        const std::optional<Pose> pose = zone.local_frame_at(fix);
        if (!pose) continue;
        trajectory.poses.push_back(*pose);
        trajectory.stamps_ns.push_back(header.stamp_ns);
        trajectory.deviations_m.push_back(deviation_m);
    }
    return trajectory;
}

/// Positions are taken unasked only if they are good, and no scan is lost by them.
bool can_judge_every_scan(const Trajectory& positions, const Recording& recording) {
    constexpr double kMaxDeviationM = 3;
    constexpr std::int64_t kMaxGapNs = 1'500'000'000;
    const std::vector<std::int64_t>& stamps = positions.stamps_ns;
    return stamps.front() <= recording.stamps_ns.front() &&
           stamps.back() >= recording.stamps_ns.back() &&
           quantile(positions.deviations_m, 0.9) <= kMaxDeviationM &&
           std::ranges::adjacent_find(stamps, [](std::int64_t a, std::int64_t b) {
               return b - a > kMaxGapNs;
           }) == stamps.end();
}

Trajectory from_topic(std::vector<StampedPose> poses, const TfTree& tf,
                      const std::string& cloud_frame) {
    std::ranges::stable_sort(poses, {},
                             [](const StampedPose& pose) { return pose.header.stamp_ns; });
    const StampedPose& first = poses.front();
    Trajectory trajectory{.holds_the_scans = !cloud_frame.empty() &&
                                             first.header.frame == cloud_frame &&
                                             first.child_frame != cloud_frame};
    for (const StampedPose& pose : poses) {
        trajectory.stamps_ns.push_back(pose.header.stamp_ns);
        trajectory.poses.push_back(pose.T_frame_child);
    }
    const std::string body = first.child_frame.empty() ? "base_link" : first.child_frame;
    if (!trajectory.holds_the_scans && body != cloud_frame)
        trajectory.T_body_sensor = tf.between(body, cloud_frame, first.header.stamp_ns);
    trajectory.is_body_guessed = first.child_frame.empty() && trajectory.T_body_sensor;
    return trajectory;
}

/// The poses in each frame above the one that moves.
void add_tf_trajectories(const TfTree& tf, const std::string& cloud_frame,
                         std::map<std::string, Trajectory>& trajectories) {
    const std::vector<std::string> above_cloud = tf.ancestry(cloud_frame);
    const bool cloud_moves = !tf.trajectory(above_cloud.back(), cloud_frame).poses.empty();
    std::string body = tf.most_moving_frame();
    const std::vector<std::string> above_body = tf.ancestry(body);
    const bool holds_the_scans =
        cloud_frame != body && std::ranges::count(above_body, cloud_frame) > 0;
    if (cloud_moves && !holds_the_scans && std::ranges::count(above_cloud, body) == 0)
        body = cloud_frame;
    for (const std::string& world : tf.ancestry(body)) {
        Trajectory trajectory = tf.trajectory(world, body);
        if (trajectory.poses.empty()) continue;
        trajectory.holds_the_scans = holds_the_scans && world == cloud_frame;
        if (!holds_the_scans && body != cloud_frame)
            trajectory.T_body_sensor = tf.between(body, cloud_frame, trajectory.stamps_ns[0]);
        trajectories[std::string(kTfPrefix) + world] = std::move(trajectory);
    }
}

void warn_of_unused_fixes(const std::map<std::string, Trajectory>& trajectories,
                          Recording& recording) {
    for (const auto& [name, trajectory] : trajectories) {
        if (trajectory.projection.empty()) continue;
        recording.warnings.push_back(
            fmt::format("{}: the GNSS fixes of {} are not used, since they are poor or miss "
                        "some scans. To judge loops by them, give --pose-topic {}.",
                        recording.name, name, name));
    }
}

/// A goal or an initial pose is sent only a few times, and GNSS fixes may have gaps.
bool has_too_few_poses(const std::string& name, const Trajectory& trajectory,
                       const Recording& recording) {
    return 20 * trajectory.poses.size() < recording.scans.size() ||
           has_any(name, {"goal", "initial"}) ||
           (!trajectory.has_headings && !can_judge_every_scan(trajectory, recording));
}

void choose_trajectories(std::map<std::string, Trajectory> trajectories, const Opening& opening,
                         Recording& recording) {
    const DriveSource& source = opening.source;
    std::vector<std::string> offered;
    for (auto& [name, trajectory] : trajectories) {
        trajectory.file = opening.path;
        trajectory.form = name;
        if (!trajectory.has_headings) keep_only_positions(trajectory);
        offered.push_back(name);
    }
    const auto is_sparse = [&](const std::string& name) {
        return has_too_few_poses(name, trajectories[name], recording);
    };
    const auto rank_of = [&](const std::string& name) {
        return trajectories[name].has_headings ? drift_rank(name) : 2;
    };
    // An odometry that builds on a SLAM system's corrected pose jumps at its loop closures.
    std::ranges::stable_sort(offered, {}, [&](const std::string& name) {
        return std::tuple(is_sparse(name), rank_of(name), !trajectories[name].has_headings,
                          !has_any(name, {"incremental"}), has_any(name, {"imu"}),
                          name.starts_with(kTfPrefix));
    });
    const auto take = [&](const std::string& wanted, const std::string& guess, TopicChoice& choice,
                          std::optional<Trajectory>& trajectory) {
        std::string name = wanted.empty() ? guess : wanted;
        if (name == "tf" || name == "/tf") {
            const auto first_tf = std::ranges::find_if(
                offered, [](const std::string& one) { return one.starts_with(kTfPrefix); });
            if (first_tf != offered.end()) name = *first_tf;
        }
        choice = name.empty() || name == kNoTopic
                     ? TopicChoice{"", offered}
                     : choose_topic(offered, name, "pose topic", opening.path);
        if (choice.taken.empty()) return;
        trajectory = trajectories[choice.taken];
        trajectory->is_guess = wanted.empty();
    };
    const auto first_that = [&](const auto& suits) {
        const auto found = std::ranges::find_if(
            offered, [&](const std::string& name) { return !is_sparse(name) && suits(name); });
        return found == offered.end() ? std::string() : *found;
    };
    // The odometry beside a 2-D LiDAR is that of wheels, which is far too poor to judge loops by.
    const std::string best = first_that([&](const std::string& name) {
        return rank_of(name) < 3 || !is_laser_scan_type(recording.scan_format);
    });
    take(source.poses.empty() ? source.pose_topic : "", source.poses.empty() ? best : "",
         recording.pose_topic, recording.reference);

    // Odometry may reach a method, so it is never a guess that could be the reference over again.
    const std::string& reference = recording.pose_topic.taken;
    const bool reference_drifts = !reference.empty() && rank_of(reference) == 3;
    std::string odometry = first_that(
        [&](const std::string& name) { return rank_of(name) == 3 && !reference_drifts; });
    if (!recording.reference || !recording.reference->holds_the_scans) {
        const std::string holder =
            first_that([&](const std::string& name) { return trajectories[name].holds_the_scans; });
        if (!holder.empty()) odometry = holder;
    }
    take(source.odometry_topic, odometry, recording.odometry_topic, recording.odometry);
    if (reference_drifts && source.pose_topic.empty())
        recording.warnings.push_back(
            fmt::format("{}: loops are judged by {}. If it drifts, true loops will look false; "
                        "with --pose-topic none it is the odometry, and a reference is estimated.",
                        recording.name, reference));
    if (source.pose_topic.empty() && source.poses.empty() &&
        (reference.empty() || reference_drifts))
        warn_of_unused_fixes(trajectories, recording);
}

}  // namespace

void choose_bag_poses(BagContent content, const std::string& cloud_frame, const Opening& opening,
                      Recording& recording) {
    std::map<std::string, Trajectory> trajectories;
    for (auto& [name, poses] : content.poses) {
        Trajectory& trajectory = trajectories[name] =
            from_topic(std::move(poses), content.tf, cloud_frame);
        trajectory.has_headings =
            !has_any(name, {"gps", "gnss", "navsat"}) || !never_turns(trajectory);
    }
    for (auto& [name, fixes] : content.fixes) {
        if (Trajectory trajectory = from_fixes(std::move(fixes)); !trajectory.poses.empty())
            trajectories[name] = std::move(trajectory);
    }
    add_tf_trajectories(content.tf, cloud_frame, trajectories);
    if (content.damaged > 0)
        recording.warnings.push_back(fmt::format("{}: left out {}.", opening.path.string(),
                                                 counted(content.damaged, "damaged pose message")));
    choose_trajectories(std::move(trajectories), opening, recording);
}

}  // namespace loopscope
