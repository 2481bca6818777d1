#include "core/io/guesses/neighbour_pairs.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/io/drives/scan.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kStretches = 12;
constexpr std::size_t kProbes = 400;
constexpr double kMaxFlatTurnRad = to_radians(25);

/// The ground would fit under any level pose.
std::vector<Eigen::Vector3f> structure_of(const Drive& drive, std::size_t scan,
                                          const ParameterValues& settings, double voxel_m) {
    PreparedScan whole{.cloud = voxel_filter(read_scan(drive, scan, settings).cloud, voxel_m)};
    whole.structure_size = whole.cloud.size();
    std::vector<Eigen::Vector3f> places;
    for (const Point& point : above_ground(whole)) places.emplace_back(point.x, point.y, point.z);
    return places;
}

}  // namespace

NeighbourPairs::NeighbourPairs(const Drive& drive, const RecordPoses& poses,
                               const ParameterValues& settings, double reach_m, bool are_flat,
                               Job& job)
    : records_(drive.records), within_m_(std::clamp(reach_m / 60, 0.15, 0.5)) {
    pick_pairs(poses, are_flat ? kMaxFlatTurnRad : HUGE_VAL);
    job.for_each("Overlaying neighbouring scans", pairs_.size(), [&](std::size_t i) {
        Pair& pair = pairs_[i];
        try {
            pair.target = structure_of(drive, pair.first, settings, within_m_ / 2);
            const auto all = structure_of(drive, pair.second, settings, within_m_ / 2);
            for (std::size_t probe = 0; probe < kProbes && !all.empty(); ++probe)
                pair.probes.push_back(all[probe * all.size() / kProbes]);
        } catch (const InputError&) {
            pair.probes.clear();  // It is reported with the other damaged scans.
        }
    });
    std::erase_if(pairs_,
                  [](const Pair& pair) { return pair.target.empty() || pair.probes.empty(); });
    job.for_each(pairs_.size(), [&](std::size_t i) {
        pairs_[i].tree = std::make_unique<KdTree<3>>(pairs_[i].target);
    });
}

/// One pair from each stretch of the drive. Every other one is at its stretch's sharpest turn,
/// since a straight road hides many wrong rotations.
void NeighbourPairs::pick_pairs(const RecordPoses& poses, double max_turn_rad) {
    constexpr std::size_t kTried = 50;
    std::vector<std::size_t> scans;
    std::vector<Pose> path;
    for (std::size_t scan = 0; scan < records_.size(); ++scan) {
        if (const std::optional<Pose>& pose = poses[records_[scan]]) {
            scans.push_back(scan);
            path.push_back(*pose);
        }
    }
    const auto distance_m = [&](std::size_t first, std::size_t second) {
        return (path[second].translation() - path[first].translation()).norm();
    };
    const auto turn_rad = [&](std::size_t first, std::size_t second) {
        return Eigen::AngleAxisd(path[first].linear().transpose() * path[second].linear()).angle();
    };
    std::vector<double> distances_m;
    for (std::size_t stretch = 0; stretch < kStretches; ++stretch) {
        std::optional<std::pair<std::size_t, std::size_t>> best;
        double sharpest = -1;
        for (std::size_t i = 0; i < (stretch % 2 == 0 ? 1 : kTried); ++i) {
            const std::size_t first = (stretch * kTried + i) * path.size() / (kStretches * kTried);
            std::size_t second = first;
            while (second < path.size() && distance_m(first, second) < 6 * within_m_ &&
                   (std::isinf(max_turn_rad) || turn_rad(first, second) < max_turn_rad))
                ++second;
            if (second == path.size()) break;
            const double turn = turn_rad(first, second);
            if (turn > sharpest)
                std::tie(best, sharpest) = std::pair(std::pair(first, second), turn);
        }
        if (!best || (!pairs_.empty() && pairs_.back().first == scans[best->first])) continue;
        pairs_.push_back({scans[best->first], scans[best->second]});
        distances_m.push_back(distance_m(best->first, best->second));
    }
    apart_m_ = median(distances_m);
}

std::optional<Pose> NeighbourPairs::step_of(const Pair& pair, const RecordPoses& poses) const {
    const std::optional<Pose>& first = poses[records_[pair.first]];
    const std::optional<Pose>& second = poses[records_[pair.second]];
    return first && second ? std::optional(first->inverse() * *second) : std::nullopt;
}

NeighbourPairs::Fit NeighbourPairs::fit_of(const Pair& pair, const Pose& T_first_second) const {
    const Eigen::Isometry3f step = T_first_second.cast<float>();
    const double weight = 1 / static_cast<double>(pair.probes.size());
    Fit fit;
    for (const Eigen::Vector3f& probe : pair.probes) {
        const double part = pair.tree->nearest(step * probe).squared_m2 / (within_m_ * within_m_);
        fit.share += part < 1 ? weight : 0;
        fit.closeness += part < 1 ? weight * (1 - part) : 0;
    }
    return fit;
}

NeighbourPairs::Fit NeighbourPairs::fit_under(const RecordPoses& poses, double least_share) const {
    Fit sum;
    double count = 0;
    for (const Pair& pair : pairs_) {
        const std::optional<Pose> step = step_of(pair, poses);
        if (!step) continue;
        const Fit fit = fit_of(pair, *step);
        sum = {sum.share + fit.share, sum.closeness + fit.closeness};
        ++count;
        if (count - sum.share > (1 - least_share) * static_cast<double>(pairs_.size())) return {};
    }
    if (count == 0 || 2 * count < static_cast<double>(pairs_.size())) return {};
    return {sum.share / count, sum.closeness / count};
}

double NeighbourPairs::agreeing_share(const RecordPoses& poses) const {
    constexpr double kGoodShare = 0.6;
    constexpr double kAboveChance = 0.05;
    const Pose error = to_pose({4 * within_m_, 4 * within_m_, 10});
    double agreeing = 0;
    double count = 0;
    for (const Pair& pair : pairs_) {
        const std::optional<Pose> step = step_of(pair, poses);
        if (!step) continue;
        const double share = fit_of(pair, *step).share;
        if (share >= kGoodShare || share >= fit_of(pair, *step * error).share + kAboveChance)
            ++agreeing;
        ++count;
    }
    return agreeing / std::max(count, 1.0);
}

}  // namespace loopscope
