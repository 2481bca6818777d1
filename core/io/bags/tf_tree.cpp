#include "core/io/bags/tf_tree.h"

#include <algorithm>

namespace loopscope {

constexpr std::size_t kDeepestTree = 64;

Pose TfTree::Link::at(std::int64_t stamp_ns) const {
    const auto after = poses.lower_bound(stamp_ns);
    if (after == poses.begin()) return after->second;
    const auto before = std::prev(after);
    if (after == poses.end()) return before->second;
    return interpolate(before->second, after->second,
                       static_cast<double>(stamp_ns - before->first) /
                           static_cast<double>(after->first - before->first));
}

double TfTree::Link::travel_m() const {
    double travel = 0;
    for (auto pose = poses.begin(); std::next(pose) != poses.end(); ++pose)
        travel += (std::next(pose)->second.translation() - pose->second.translation()).norm();
    return travel;
}

void TfTree::add(const StampedPose& transform, bool is_static) {
    Link& link = links_.try_emplace(transform.child_frame, transform.header.frame).first->second;
    if (link.parent == transform.header.frame)
        link.poses[is_static ? 0 : transform.header.stamp_ns] = transform.T_frame_child;
}

std::vector<std::string> TfTree::ancestry(const std::string& frame) const {
    std::vector<std::string> frames = {frame};
    for (auto link = links_.find(frame); link != links_.end() && frames.size() < kDeepestTree;
         link = links_.find(frames.back())) {
        if (std::ranges::count(frames, link->second.parent) > 0) break;  // a ring
        frames.push_back(link->second.parent);
    }
    return frames;
}

std::string TfTree::most_moving_frame() const {
    const auto found = std::ranges::max_element(
        links_, {}, [](const auto& link) { return link.second.travel_m(); });
    return found != links_.end() && found->second.travel_m() > 0 ? found->first : "";
}

Pose TfTree::in_root(const std::string& frame, std::int64_t stamp_ns) const {
    const std::vector<std::string> frames = ancestry(frame);
    Pose T_root_frame = Pose::Identity();
    for (std::size_t i = 0; i + 1 < frames.size(); ++i)
        T_root_frame = links_.at(frames[i]).at(stamp_ns) * T_root_frame;
    return T_root_frame;
}

std::optional<Pose> TfTree::between(const std::string& from, const std::string& to,
                                    std::int64_t stamp_ns) const {
    if (ancestry(from).back() != ancestry(to).back()) return std::nullopt;
    return in_root(from, stamp_ns).inverse() * in_root(to, stamp_ns);
}

Trajectory TfTree::trajectory(const std::string& ancestor, const std::string& frame) const {
    const Link* leading = nullptr;
    double furthest_m = 0;
    for (const std::string& child : ancestry(frame)) {
        if (child == ancestor || !links_.contains(child)) break;
        const double travel_m = links_.at(child).travel_m();
        if (travel_m > furthest_m)
            std::tie(leading, furthest_m) = std::pair(&links_.at(child), travel_m);
    }
    Trajectory trajectory;
    if (leading == nullptr) return trajectory;
    for (const auto& [stamp_ns, pose] : leading->poses) {
        trajectory.stamps_ns.push_back(stamp_ns);
        trajectory.poses.push_back(in_root(ancestor, stamp_ns).inverse() *
                                   in_root(frame, stamp_ns));
    }
    return trajectory;
}

}  // namespace loopscope
