#pragma once

#include "core/io/bags/tf_tree.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

/// One sweep of a LiDAR in a bag.
struct CloudMessage {
    const Topic* topic = nullptr;
    MessagePlace place;
    MessageHeader header;  // Without a stamp of its own, it has the time of recording.
};

/// All of a bag that is read at once: everything but the points.
struct BagContent {
    std::vector<CloudMessage> clouds;  // These are by topic, and then in the order of recording.

    // These are by topic.
    std::map<std::string, std::vector<StampedPose>> poses;
    std::map<std::string, std::vector<StampedFix>> fixes;

    TfTree tf;
    std::size_t damaged = 0;  // This counts the messages of poses, fixes and tf that were left out.
};

/// Passes once through the bag, unless there is nothing to pair or to join.
BagContent read_bag_content(const Bag& bag, const std::vector<const Topic*>& clouds,
                            const Opening& opening);

}  // namespace loopscope
