#include "core/io/layouts/bag_content.h"

#include <algorithm>
#include <set>
#include <span>

#include "core/base/error.h"

namespace loopscope {
namespace {

bool tells_of_poses(std::string_view type) {
    return is_pose_type(type) || is_tf_type(type) || is_fix_type(type);
}

void read_header(const Bag& bag, CloudMessage& cloud) {
    try {
        cloud.header =
            decode_header(bag.read(cloud.place, kHeaderBytes), cloud.topic->encoding, {});
    } catch (const InputError&) {
        cloud.header = {};  // The cloud is reported when it is read.
    }
    if (cloud.header.stamp_ns == 0) cloud.header.stamp_ns = cloud.place.time_ns;
}

bool shows_several_frames(const Bag& bag, std::span<const CloudMessage> clouds) {
    constexpr std::size_t kProbedMessages = 8;
    std::set<std::string> frames;
    // One of the sensors may start late, so the probes lie halfway.
    for (CloudMessage cloud :
         clouds.subspan(clouds.size() / 2, std::min(clouds.size() / 2, kProbedMessages))) {
        read_header(bag, cloud);
        frames.insert(cloud.header.frame);
    }
    return frames.size() > 1;
}

struct BagItem {
    const Topic* topic;
    MessagePlace place;
    CloudMessage* cloud = nullptr;
    std::vector<StampedPose> poses;
    std::optional<StampedFix> fix;
    bool is_damaged = false;

    void read(const Bag& bag) {
        if (cloud != nullptr) return read_header(bag, *cloud);
        try {
            if (is_fix_type(topic->type)) {
                fix = decode_fix(bag.read(place), topic->encoding, {});
            } else {
                poses = decode_poses(bag.read(place), topic->type, topic->encoding, {});
            }
        } catch (const InputError&) {
            is_damaged = true;
        }
    }
};

/// Reads the messages in the files' order, so that each chunk is decompressed once.
void read_by_chunks(const Bag& bag, std::vector<BagItem>& items, Job& job) {
    const auto chunk_of = [](const BagItem& item) {
        return std::pair(item.place.file, item.place.chunk);
    };
    std::ranges::stable_sort(items, {}, chunk_of);
    std::vector<std::span<BagItem>> chunks;
    for (auto first = items.begin(); first != items.end(); first += std::ssize(chunks.back()))
        chunks.emplace_back(
            first, std::ranges::upper_bound(first, items.end(), chunk_of(*first), {}, chunk_of));
    job.for_each("Reading the bag's poses", chunks.size(), [&](std::size_t chunk) {
        for (BagItem& item : chunks[chunk]) {
            job.throw_if_cancelled();
            item.read(bag);
        }
    });
}

}  // namespace

BagContent read_bag_content(const Bag& bag, const std::vector<const Topic*>& clouds,
                            const Opening& opening) {
    BagContent content;
    for (const Topic* topic : clouds) {
        for (const MessagePlace& place : topic->messages)
            content.clouds.push_back({topic, place, {place.time_ns}});
    }
    std::vector<BagItem> items;
    for (const auto& [name, topic] : bag.topics()) {
        if (!tells_of_poses(topic.type)) continue;
        for (const MessagePlace& place : topic.messages) items.push_back({&topic, place});
    }
    if (items.empty() && clouds.size() == 1 && opening.source.poses.empty() &&
        opening.source.odometry.empty() && !shows_several_frames(bag, content.clouds))
        return content;
    for (CloudMessage& cloud : content.clouds) items.push_back({cloud.topic, cloud.place, &cloud});
    read_by_chunks(bag, items, opening.job);

    for (BagItem& item : items) {
        const Topic& topic = *item.topic;
        const auto stamp = [&](MessageHeader& header) {
            if (header.stamp_ns == 0) header.stamp_ns = item.place.time_ns;
        };
        content.damaged += item.is_damaged ? 1 : 0;
        if (item.fix) stamp(content.fixes[topic.name].emplace_back(std::move(*item.fix)).header);
        for (StampedPose& pose : item.poses) {
            stamp(pose.header);
            if (is_tf_type(topic.type)) content.tf.add(pose, topic.name.ends_with("_static"));
            if (!is_tf_type(topic.type)) content.poses[topic.name].push_back(std::move(pose));
        }
    }
    return content;
}

}  // namespace loopscope
