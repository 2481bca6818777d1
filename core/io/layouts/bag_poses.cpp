#include "core/io/layouts/bag_poses.h"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <optional>
#include <span>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/bags/tf_tree.h"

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
    if (has_any(topic, {"truth", "/gt", "_gt", "ref", "mocap", "vicon", "rtk"})) return 0;
    if (has_any(topic, {"pgo", "optimi", "global", "map", "slam", "world"})) return 1;
    return has_any(topic, {"odom"}) ? 3 : 2;
}

struct Content {
    std::vector<MessageHeader> cloud_headers;
    std::map<std::string, std::vector<StampedPose>> poses;  // by topic
    TfTree tf;
    std::size_t damaged = 0;
};

/// Reads the messages in the files' order, so that each chunk is decompressed once.
Content read_content(const Bag& bag, const Topic& clouds, const Opening& opening) {
    struct Item {
        const Topic* topic;
        const MessagePlace* place;
        std::optional<std::vector<StampedPose>> poses;
    };
    std::vector<Item> items;
    for (const auto& [name, topic] : bag.topics()) {
        if (&topic != &clouds && !is_pose_type(topic.type) && !is_tf_type(topic.type)) continue;
        for (const MessagePlace& place : topic.messages) items.push_back({&topic, &place});
    }
    const auto chunk_of = [](const Item& item) {
        return std::pair(item.place->file, item.place->chunk);
    };
    std::ranges::stable_sort(items, {}, chunk_of);
    std::vector<std::span<Item>> chunks;
    for (auto first = items.begin(); first != items.end(); first += std::ssize(chunks.back()))
        chunks.emplace_back(
            first, std::ranges::upper_bound(first, items.end(), chunk_of(*first), {}, chunk_of));

    Content content{.cloud_headers = std::vector<MessageHeader>(clouds.messages.size())};
    opening.job.for_each("Reading the bag's poses", chunks.size(), [&](std::size_t chunk) {
        for (auto& [topic, place, poses] : chunks[chunk]) {
            opening.job.throw_if_cancelled();
            try {
                if (topic != &clouds)
                    poses =
                        decode_poses(bag.read(*place), topic->type, topic->encoding, opening.path);
                if (topic == &clouds)
                    content.cloud_headers[place - clouds.messages.data()] = decode_header(
                        bag.read(*place, kHeaderBytes), topic->encoding, opening.path);
            } catch (const InputError&) {
                poses.reset();  // counted below; a cloud is reported when it is read
            }
        }
    });
    for (auto& [topic, place, poses] : items) {
        content.damaged += topic != &clouds && !poses ? 1 : 0;
        for (StampedPose& pose : std::move(poses).value_or(std::vector<StampedPose>())) {
            if (pose.header.stamp_ns == 0) pose.header.stamp_ns = place->time_ns;
            if (is_tf_type(topic->type)) content.tf.add(pose, topic->name.ends_with("_static"));
            if (!is_tf_type(topic->type)) content.poses[topic->name].push_back(std::move(pose));
        }
    }
    return content;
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

void choose_trajectories(std::map<std::string, Trajectory> trajectories, const Opening& opening,
                         Recording& recording) {
    const DriveSource& source = opening.source;
    std::vector<std::string> offered;
    for (auto& [name, trajectory] : trajectories) {
        trajectory.file = opening.path;
        trajectory.form = name;
        offered.push_back(name);
    }
    // A goal or an initial pose is sent only a few times.
    const auto is_sparse = [&](const std::string& name) {
        return 20 * trajectories[name].poses.size() < recording.scans.size() ||
               has_any(name, {"goal", "initial"});
    };
    std::ranges::stable_sort(offered, {}, [&](const std::string& name) {
        return std::tuple(is_sparse(name), drift_rank(name), name.starts_with(kTfPrefix));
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
        return drift_rank(name) < 3 || !is_laser_scan_type(recording.scan_format);
    });
    take(source.poses.empty() ? source.pose_topic : "", source.poses.empty() ? best : "",
         recording.pose_topic, recording.reference);

    // Odometry may reach a method, so it is never a guess that could be the reference over again.
    const std::string& reference = recording.pose_topic.taken;
    const bool reference_drifts = !reference.empty() && drift_rank(reference) == 3;
    std::string odometry = first_that(
        [&](const std::string& name) { return drift_rank(name) == 3 && !reference_drifts; });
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
}

}  // namespace

void read_bag_poses(const Bag& bag, const Topic& clouds, const Opening& opening,
                    Recording& recording) {
    recording.stamps_ns = recording.arrivals_ns;
    const bool has_poses = std::ranges::any_of(bag.topics(), [](const auto& entry) {
        return is_pose_type(entry.second.type) || is_tf_type(entry.second.type);
    });
    std::map<std::string, Trajectory> trajectories;
    if (has_poses || !opening.source.poses.empty() || !opening.source.odometry.empty()) {
        Content content = read_content(bag, clouds, opening);
        std::string cloud_frame;
        for (std::size_t scan = 0; scan < content.cloud_headers.size(); ++scan) {
            const MessageHeader& header = content.cloud_headers[scan];
            if (header.stamp_ns != 0) recording.stamps_ns[scan] = header.stamp_ns;
            if (cloud_frame.empty()) cloud_frame = header.frame;
        }
        for (auto& [name, poses] : content.poses)
            trajectories[name] = from_topic(std::move(poses), content.tf, cloud_frame);
        add_tf_trajectories(content.tf, cloud_frame, trajectories);
        if (content.damaged > 0)
            recording.warnings.push_back(
                fmt::format("{}: left out {}.", opening.path.string(),
                            counted(content.damaged, "damaged pose message")));
    }
    choose_trajectories(std::move(trajectories), opening, recording);
}

}  // namespace loopscope
