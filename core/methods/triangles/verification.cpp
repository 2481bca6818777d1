#include "core/methods/triangles/verification.h"

namespace loopscope::triangles {
namespace {

constexpr std::size_t kMostHypotheses = 50;
constexpr float kAgreesWithinM = 3;
constexpr std::size_t kMostPlanesTried = 256;

using Corners = Eigen::Matrix3f;  // Each column is a corner.

Corners corners_of(const Triangle& triangle, const Described& scan) {
    Corners corners;
    for (int i = 0; i < 3; ++i) corners.col(i) = scan.keypoints[triangle.corners[i]].place;
    return corners;
}

/// Its origin is the centroid, and its x runs along the longest side.
Eigen::Isometry3f frame_of(const Corners& corners) {
    const Eigen::Vector3f along = (corners.col(1) - corners.col(0)).normalized();
    const Eigen::Vector3f normal = along.cross(corners.col(2) - corners.col(0)).normalized();
    Eigen::Isometry3f frame = Eigen::Isometry3f::Identity();
    frame.affine() << along, normal.cross(along), normal, corners.rowwise().mean();
    return frame;
}

bool lands_on(const Eigen::Isometry3f& motion, const Corners& from, const Corners& to) {
    for (int i = 0; i < 3; ++i) {
        if (!((motion * from.col(i) - to.col(i)).squaredNorm() < kAgreesWithinM * kAgreesWithinM))
            return false;
    }
    return true;
}

/// Fits all corners of the agreeing pairs, and then those that still fit closely.
Eigen::Isometry3f refitted(const std::vector<Corners>& from, const std::vector<Corners>& to,
                           const std::vector<bool>& agrees, Eigen::Isometry3f motion) {
    constexpr float kCloseM = 0.7F;
    for (const float within_m : {kAgreesWithinM, kCloseM}) {
        std::vector<Eigen::Vector3f> sources;
        std::vector<Eigen::Vector3f> targets;
        for (std::size_t i = 0; i < from.size(); ++i) {
            if (!agrees[i] || (motion * from[i] - to[i]).colwise().norm().maxCoeff() > within_m)
                continue;
            for (int corner = 0; corner < 3; ++corner) {
                sources.emplace_back(from[i].col(corner));
                targets.emplace_back(to[i].col(corner));
            }
        }
        if (sources.empty()) break;
        const auto columns = [](const std::vector<Eigen::Vector3f>& places) {
            return Eigen::Matrix3Xf::Map(places[0].data(), 3, std::ssize(places));
        };
        const Eigen::Vector3f source_mean = columns(sources).rowwise().mean();
        const Eigen::Vector3f target_mean = columns(targets).rowwise().mean();
        const Eigen::Matrix3f cross =
            (columns(targets).colwise() - target_mean)
                .lazyProduct((columns(sources).colwise() - source_mean).transpose());
        motion.linear() = Eigen::Affine3f(cross).rotation();
        motion.translation() = target_mean - motion.linear() * source_mean;
    }
    return motion;
}

double plane_overlap(const Described& query, const Described& match,
                     const Eigen::Isometry3f& motion, const OverlapRule& rule) {
    if (!query.plane_tree || !match.plane_tree) return 0;
    const std::size_t tried = std::min(query.plane_centres.size(), kMostPlanesTried);
    std::vector<std::uint32_t> nearest(rule.nearest);
    int overlapping = 0;
    for (std::size_t sample = 0; sample < tried; ++sample) {
        const std::size_t own = sample * query.plane_centres.size() / tried;
        const Eigen::Vector3f centre = motion * query.plane_centres[own];
        const Eigen::Vector3f normal = motion.linear() * query.plane_normals[own];
        const std::size_t found = match.plane_tree->nearest_several(centre, nearest);
        overlapping +=
            std::ranges::any_of(std::span(nearest).first(found), [&](std::uint32_t other) {
                return are_parallel(normal, match.plane_normals[other], rule.normal_tolerance) &&
                       std::abs(match.plane_normals[other].dot(
                           centre - match.plane_centres[other])) < rule.gap_m;
            });
    }
    return overlapping / static_cast<double>(tried);
}

}  // namespace

Verification verify(const Described& query, const Described& match, std::vector<TrianglePair> pairs,
                    const OverlapRule& rule) {
    Verification result{.pairs = std::move(pairs)};
    result.agrees.resize(result.pairs.size());
    if (result.pairs.size() < kFewestVotes) return result;
    std::vector<Corners> from;
    std::vector<Corners> to;
    for (const TrianglePair& pair : result.pairs) {
        from.push_back(corners_of(*pair.query, query));
        to.push_back(corners_of(*pair.match, match));
    }
    Eigen::Isometry3f best = Eigen::Isometry3f::Identity();
    for (std::size_t tried = 0; tried < from.size(); tried += from.size() / kMostHypotheses + 1) {
        const Eigen::Isometry3f motion = frame_of(to[tried]) * frame_of(from[tried]).inverse();
        // A triangle also fits its mirror image, by a motion that turns the world upside down.
        if (!(motion(2, 2) > 0)) continue;
        int agreeing = 0;
        for (std::size_t i = 0; i < from.size(); ++i) agreeing += lands_on(motion, from[i], to[i]);
        if (agreeing > result.agreeing)
            std::tie(result.agreeing, best) = std::tie(agreeing, motion);
    }
    if (result.agreeing < kFewestAgreeing) return result;
    for (std::size_t i = 0; i < from.size(); ++i) result.agrees[i] = lands_on(best, from[i], to[i]);
    best = refitted(from, to, result.agrees, best);
    result.T_match_query = best.cast<double>();
    result.overlap = plane_overlap(query, match, best, rule);
    return result;
}

}  // namespace loopscope::triangles
