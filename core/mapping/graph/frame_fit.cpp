#include "core/mapping/graph/frame_fit.h"

#include <algorithm>
#include <map>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

constexpr std::size_t kProposals = 30;

// Each pose counts as three points this far along its axes, so that poses on a line fix the roll.
constexpr double kLeverM = 5;

Eigen::Matrix3d axis_points(const Pose& pose) {
    return (kLeverM * pose.linear()).colwise() + pose.translation();
}

std::vector<double> misfits_m(std::span<const PoseInTwoFrames> poses, const Pose& T_target_source) {
    std::vector<double> misfits;
    for (const auto& [target, source] : poses)
        misfits.push_back((axis_points(T_target_source * source) - axis_points(target))
                              .colwise()
                              .norm()
                              .maxCoeff());
    return misfits;
}

}  // namespace

bool frames_agree(const Pose& one, const Pose& other) {
    constexpr double kMaxShiftM = 2;
    constexpr double kMaxTurnRad = to_radians(3);
    return (one.translation() - other.translation()).head<2>().norm() <= kMaxShiftM &&
           Eigen::AngleAxisd(one.linear().transpose() * other.linear()).angle() <= kMaxTurnRad;
}

Pose fit_frames(std::span<const PoseInTwoFrames> poses) {
    // The pose with the least median misfit picks the inliers, and least squares fits those.
    std::vector<double> best;
    for (std::size_t i = 0; i < poses.size(); i += poses.size() / kProposals + 1) {
        std::vector<double> misfits =
            misfits_m(poses, poses[i].T_target_scan * poses[i].T_source_scan.inverse());
        if (best.empty() || median(misfits) < median(best)) best = std::move(misfits);
    }
    const double limit_m = 1 + 3 * median(best);
    Eigen::Matrix3Xd sources(3, 3 * poses.size());
    Eigen::Matrix3Xd targets(3, 3 * poses.size());
    Eigen::Index used = 0;
    for (std::size_t i = 0; i < poses.size(); ++i) {
        if (best[i] > limit_m) continue;
        sources.middleCols<3>(used) = axis_points(poses[i].T_source_scan);
        targets.middleCols<3>(used) = axis_points(poses[i].T_target_scan);
        used += 3;
    }
    sources.conservativeResize(3, used);
    targets.conservativeResize(3, used);
    return Pose(Eigen::umeyama(sources, targets, false));
}

std::vector<Pose> place_segments(OdometryView odometry, std::span<const GraphEdge> loops) {
    std::vector<Pose> poses(odometry.poses.begin(), odometry.poses.end());
    if (odometry.uncertain_steps.empty()) return poses;
    std::vector<int> starts = {0};
    for (const UncertainStep& step : odometry.uncertain_steps) {
        if (step.fault == StepFault::lost) starts.push_back(step.scan);
    }
    const auto segment_of = [&](int scan) {
        return static_cast<int>(std::ranges::upper_bound(starts, scan) - starts.begin()) - 1;
    };
    std::vector<std::optional<Pose>> placements(starts.size());
    const auto placed = [&](int scan) {
        return *placements[segment_of(scan)] * odometry.poses[scan];
    };
    for (int next = 0; next < std::ssize(starts);) {
        std::map<int, std::vector<PoseInTwoFrames>> of_segment;
        for (const GraphEdge& loop : loops) {
            const int from = segment_of(loop.from);
            const int to = segment_of(loop.to);
            if (placements[from] && !placements[to])
                of_segment[to].push_back({placed(loop.from) * loop.T_from_to, poses[loop.to]});
            if (placements[to] && !placements[from])
                of_segment[from].push_back(
                    {placed(loop.to) * loop.T_from_to.inverse(), poses[loop.from]});
        }
        for (const auto& [segment, pairs] : of_segment) placements[segment] = fit_frames(pairs);
        if (!of_segment.empty()) continue;
        while (next < std::ssize(starts) && placements[next]) ++next;
        if (next < std::ssize(starts))
            placements[next] = next == 0 ? Pose::Identity() : placements[next - 1];
    }
    for (int scan = 0; scan < std::ssize(poses); ++scan) poses[scan] = placed(scan);
    return poses;
}

}  // namespace loopscope
