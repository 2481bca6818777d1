#include "core/methods/keypoint_matching.h"

#include <cmath>
#include <map>

#include "core/methods/k_means.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

Cloud2 outline_of(const PreparedScan& scan, double cell_m) {
    // Cells with several voxels above them are walls, trunks and poles, whether or not the ground
    // is kept.
    Cloud columns = voxel_filter(scan.structure(), cell_m);
    std::map<std::pair<long, long>, int> heights;
    Cloud2 outline;
    for (const Point& point : columns) {
        if (++heights[{std::lrint(std::floor(point.x / cell_m)),
                       std::lrint(std::floor(point.y / cell_m))}] == 2)
            outline.emplace_back(point.x, point.y);
    }
    return outline;
}

}  // namespace

std::vector<Correspondence> nearest_descriptors(const Image& query, const Image& match) {
    std::vector<Correspondence> pairs;
    if (match.rows() == 0) return pairs;
    for (const int nearest : nearest_centres(query, PackedVectors(match)))
        pairs.push_back({.query = static_cast<int>(pairs.size()), .match = nearest});
    return pairs;
}

std::optional<RansacResult> fit_correspondences(std::vector<Correspondence> pairs,
                                                const Cloud2& query, const Cloud2& match,
                                                const RansacOptions& options, Trace* trace) {
    Cloud2 from;
    Cloud2 to;
    for (const Correspondence& pair : pairs) {
        from.push_back(query[pair.query]);
        to.push_back(match[pair.match]);
    }
    auto fit = rigid_ransac(from, to, options);
    if (trace != nullptr) {
        for (std::size_t i = 0; fit && i < pairs.size(); ++i)
            pairs[i].is_inlier = fit->is_inlier[i];
        trace->values.push_back({{"Keypoint matches", ""}, static_cast<double>(pairs.size())});
        trace->values.push_back({{"RANSAC inliers", ""}, fit ? fit->inliers : 0.0});
        trace->correspondences = std::move(pairs);
    }
    return fit;
}

std::optional<PlanarEstimate> estimate_from(const std::optional<RansacResult>& fit,
                                            const PairSide& query, const PairSide& match,
                                            double cell_m, Trace* trace) {
    if (trace != nullptr) {
        trace->overlays.push_back(
            {.name = "Overlay",
             .help = "The upright structure of both scans after RANSAC, in the match's frame.",
             .query = transformed(outline_of(*query.scan(), cell_m),
                                  fit ? fit->T_target_source : Pose2{}),
             .match = outline_of(*match.scan(), cell_m)});
    }
    if (!fit) return std::nullopt;
    return PlanarEstimate{fit->T_target_source};
}

Comparison unverified(std::size_t votes) {
    return {1, 1 + 1e-3 / static_cast<double>(1 + votes)};
}

/// The first part marks the pair as verified.
Comparison verified_at(double distance, const Pose2& T_match_query) {
    return {distance, distance, T_match_query.yaw_deg, {T_match_query.x, T_match_query.y}, {1, 0}};
}

std::optional<RansacResult> fit_in(const Comparison& comparison) {
    if (comparison.parts[0] == 0) return std::nullopt;
    return RansacResult{{comparison.shift_m.x(), comparison.shift_m.y(), comparison.yaw_deg}};
}

}  // namespace loopscope
