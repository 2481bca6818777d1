#include "core/mapping/session_links.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/base/text.h"

namespace loopscope {
namespace {

Eigen::AlignedBox2d bounds_of(std::span<const Pose> poses) {
    Eigen::AlignedBox2d box;
    for (const Pose& pose : poses) box.extend(pose.translation().head<2>());
    return box;
}

}  // namespace

SessionLinks::SessionLinks(std::span<const int> sizes, std::span<const GraphEdge> joint_loops)
    : starts{0}, loops(Eigen::MatrixXi::Zero(std::ssize(sizes), std::ssize(sizes))) {
    for (const int scans : sizes) {
        groups.push_back(size());
        starts.push_back(starts.back() + scans);
    }
    for (const GraphEdge& loop : joint_loops) {
        const int one = session_of(loop.from);
        const int other = session_of(loop.to);
        loops(one, other) = ++loops(other, one);
        const auto [kept, merged] = std::minmax({groups[one], groups[other]});
        std::ranges::replace(groups, merged, kept);
    }
}

int SessionLinks::session_of(int scan) const {
    return static_cast<int>(std::ranges::upper_bound(starts, scan) - starts.begin()) - 1;
}

bool SessionLinks::links_any() const {
    return loops.sum() > loops.trace();
}

std::string SessionLinks::text(int session) const {
    std::vector<std::string> ties;
    for (int other = 0; other < size(); ++other) {
        if (const int count = loops(session, other); other != session && count > 0)
            ties.push_back(fmt::format("{} with session {}",
                                       ties.empty() ? counted(count, "loop") : with_commas(count),
                                       other + 1));
    }
    return ties.empty() ? "no loop with another session" : join(ties);
}

void SessionLinks::set_apart(std::vector<Pose>& joint_poses) const {
    std::vector<Pose> laid_out;
    for (int group = 0; group < size(); ++group) {
        std::vector<int> scans;
        std::vector<Pose> poses;
        for (int scan = 0; scan < starts.back(); ++scan) {
            if (groups[session_of(scan)] != group) continue;
            scans.push_back(scan);
            poses.push_back(joint_poses[scan]);
        }
        const Pose shift =
            group == 0 || poses.empty() ? Pose::Identity() : shift_beside(laid_out, poses);
        for (const int scan : scans)
            laid_out.push_back(joint_poses[scan] = shift * joint_poses[scan]);
    }
}

Pose shift_beside(std::span<const Pose> fixed, std::span<const Pose> moved) {
    constexpr double kMinGapM = 20;
    const Eigen::AlignedBox2d left = bounds_of(fixed);
    const Eigen::AlignedBox2d right = bounds_of(moved);
    const double gap_m =
        std::max(kMinGapM, 0.2 * std::max(left.sizes().maxCoeff(), right.sizes().maxCoeff()));
    return to_pose(
        {left.max().x() + gap_m - right.min().x(), left.center().y() - right.center().y(), 0});
}

}  // namespace loopscope
