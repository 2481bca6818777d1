#include "core/registration/rigid_ransac.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"

namespace loopscope {
namespace {

using Eigen::ArrayXf;

constexpr double kShortestBaseM = 3;  // nearer points fix the yaw too loosely
constexpr double kMissChance = 1e-6;
constexpr int kFewestDraws = 300;  // two inliers alone seldom give a good yaw
constexpr int kFewestInliers = 3;
constexpr float kCloseShare =
    0.4F;  // of the inlier limit; along a wall, even wrong matches fall within all of it

/// Coordinates in columns, so that residuals vectorise.
struct Matches {
    ArrayXf from_x, from_y, to_x, to_y;

    ArrayXf squared_residuals(const Pose2& pose) const {
        const auto cosine = static_cast<float>(std::cos(to_radians(pose.yaw_deg)));
        const auto sine = static_cast<float>(std::sin(to_radians(pose.yaw_deg)));
        return (cosine * from_x - sine * from_y + static_cast<float>(pose.x) - to_x).square() +
               (sine * from_x + cosine * from_y + static_cast<float>(pose.y) - to_y).square();
    }
};

Pose2 motion_from(const Eigen::Vector2d& from_centre, const Eigen::Vector2d& to_centre, double dot,
                  double cross) {
    const double yaw = std::atan2(cross, dot);
    const Eigen::Vector2d shift = to_centre - Eigen::Rotation2Dd(yaw) * from_centre;
    return {shift.x(), shift.y(), to_degrees(yaw)};
}

/// Weighted least squares, in closed form.
Pose2 fit(const Matches& m, const ArrayXf& weights) {
    const ArrayXf share = weights / weights.sum();
    const Eigen::Vector2f from((share * m.from_x).sum(), (share * m.from_y).sum());
    const Eigen::Vector2f to((share * m.to_x).sum(), (share * m.to_y).sum());
    const ArrayXf ax = m.from_x - from.x(), ay = m.from_y - from.y(), bx = m.to_x - to.x(),
                  by = m.to_y - to.y();
    return motion_from(from.cast<double>(), to.cast<double>(), (share * (ax * bx + ay * by)).sum(),
                       (share * (ax * by - ay * bx)).sum());
}

/// Refits on the inliers, trusting the closest most.
Pose2 polished(const Matches& matches, Pose2 pose, float inlier_m) {
    for (const float scale : {1.0F, 1.0F, 0.5F, 0.5F, 0.25F, 0.25F, 0.25F, 0.25F}) {
        const ArrayXf relative = matches.squared_residuals(pose) / (inlier_m * inlier_m);
        const ArrayXf weights = (relative <= 1).select(1 / (1 + relative / (scale * scale)), 0.0F);
        if ((weights > 0).count() < 2) break;
        pose = fit(matches, weights);
    }
    return pose;
}

}  // namespace

std::optional<RansacResult> rigid_ransac(const Cloud2& source, const Cloud2& target,
                                         const RansacOptions& options) {
    const auto count = static_cast<Eigen::Index>(source.size());
    if (count < kFewestInliers) return std::nullopt;
    const auto column = [&](const Cloud2& cloud, int axis) {
        return ArrayXf(ArrayXf::NullaryExpr(count, [&](Eigen::Index i) { return cloud[i][axis]; }));
    };
    const Matches matches{column(source, 0), column(source, 1), column(target, 0),
                          column(target, 1)};
    const auto inlier_m = static_cast<float>(options.inlier_m);
    // MSAC's score: an inlier counts for more the closer it is.
    const auto score_of = [&](const Pose2& pose) {
        return (1 - matches.squared_residuals(pose) / (inlier_m * inlier_m)).max(0.0F).sum();
    };

    Random random(options.seed);
    Pose2 best;
    float best_score = 0;
    float best_raw_score = 0;
    double needed = options.draws;
    for (int draw = 0; draw < options.draws && (draw < needed || draw < kFewestDraws); ++draw) {
        const std::size_t i = random.below(count);
        const std::size_t j = random.below(count);
        const Eigen::Vector2d a = (source[j] - source[i]).cast<double>();
        const Eigen::Vector2d b = (target[j] - target[i]).cast<double>();
        if (a.norm() < kShortestBaseM || std::abs(a.norm() - b.norm()) > options.inlier_m) continue;
        const Pose2 drawn =
            motion_from(source[i].cast<double>() + a / 2, target[i].cast<double>() + b / 2,
                        a.dot(b), a.x() * b.y() - a.y() * b.x());
        const float raw_score = score_of(drawn);
        if (raw_score <= 0.8F * best_raw_score) continue;
        best_raw_score = std::max(best_raw_score, raw_score);
        const Pose2 pose = polished(matches, drawn, inlier_m);
        if (const float score = score_of(pose); score > best_score) {
            best = pose;
            best_score = score;
            const double share = std::min(0.99, score / static_cast<double>(count));
            needed = std::log(kMissChance) / std::log1p(-share * share);
        }
    }
    RansacResult result{best};
    for (const float squared : matches.squared_residuals(best))
        result.is_inlier.push_back(squared <= inlier_m * inlier_m);
    result.inliers = static_cast<int>(std::ranges::count(result.is_inlier, true));
    result.agreement =
        (1 - matches.squared_residuals(best) / (kCloseShare * kCloseShare * inlier_m * inlier_m))
            .max(0.0F)
            .mean();
    if (best_score == 0 || result.inliers < kFewestInliers) return std::nullopt;
    return result;
}

}  // namespace loopscope
