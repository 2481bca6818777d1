#pragma once

#include "core/methods/triangles/voting.h"

namespace loopscope::triangles {

// The authors' programs fix these two.
constexpr int kFewestVotes = 5;
constexpr int kFewestAgreeing = 4;

struct OverlapRule {
    float normal_tolerance = 0.2F;
    float gap_m = 0.5F;
    std::size_t nearest = 3;  // Any of this many planar voxels may overlap.
};

/// What became of one pair of scans.
struct Verification {
    std::vector<TrianglePair> pairs;
    std::vector<bool> agrees;  // This says of each pair whether the pose bears it out.
    int agreeing = 0;
    std::optional<Pose> T_match_query;  // It is empty if too few pairs match or agree.
    double overlap = 0;
};

/// Finds the motion that the most pairs agree with, and the share of the query's planes that then
/// lie on the match's.
Verification verify(const Described& query, const Described& match, std::vector<TrianglePair> pairs,
                    const OverlapRule& rule);

}  // namespace loopscope::triangles
