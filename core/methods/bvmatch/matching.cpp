#include "core/methods/bvmatch/matching.h"

#include "core/imaging/dot_products.h"
#include "core/methods/bvmatch/parameters.h"
#include "core/methods/keypoint_matching.h"

namespace loopscope::bvmatch {

std::vector<Correspondence> match_features(const Features& query, const Features& match) {
    constexpr Eigen::Index kRowsAtOnce = 24;
    std::vector<Correspondence> pairs;
    if (match.places.empty()) return pairs;
    // With sums s and differences d, q·m = (s_q·s_m + d_q·d_m) / 2, and the second descriptor gives
    // the same with a minus. One pass of half-length products thus tries both.
    const Image sums = query.folded(1);
    const Image differences = query.folded(-1);
    const PackedVectors match_sums(match.folded(1));
    const PackedVectors match_differences(match.folded(-1));
    for (Eigen::Index first = 0; first < sums.rows(); first += kRowsAtOnce) {
        const Eigen::Index rows = std::min(kRowsAtOnce, sums.rows() - first);
        const Image signed_part = match_differences.dots(differences.middleRows(first, rows));
        Image similarity = match_sums.dots(sums.middleRows(first, rows));
        similarity += signed_part.abs();
        for (Eigen::Index row = 0; row < rows; ++row) {
            const int nearest = argmax_of_row(similarity, row);
            pairs.push_back({.query = static_cast<int>(first + row),
                             .match = nearest,
                             .half_turned = signed_part(row, nearest) < 0});
        }
    }
    return pairs;
}

std::optional<RansacResult> align_features(const Features& query, const Features& match,
                                           const ParameterValues& settings, Trace* trace) {
    return fit_correspondences(match_features(query, match), query.places, match.places,
                               {settings[kDraws], settings[kInlier], settings[kSeed]}, trace);
}

}  // namespace loopscope::bvmatch
