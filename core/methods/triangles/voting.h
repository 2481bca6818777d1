#pragma once

#include "core/methods/triangles/triangles.h"

namespace loopscope::triangles {

/// When two triangles match.
struct MatchRule {
    float step_m = 0.2F;
    float side_tolerance = 0.01F;
    std::optional<float> count_tolerance;  // STD has this, and BTC the next.
    float min_similarity = 0;

    /// How far another triangle's sides may be from these.
    float reach_m(const Eigen::Vector3f& sides_m) const {
        return std::min(side_tolerance * sides_m.norm(), 1.5F * step_m);
    }

    bool corners_agree(const Described& query, const Triangle& own, const Described& match,
                       const Triangle& other) const;
};

struct TrianglePair {
    const Triangle* query;
    const Triangle* match;
};

/// Finds the triangles of other scans that match those of one query. The query must outlive it.
class TriangleMatcher {
public:
    TriangleMatcher(const Described& query, const MatchRule& rule);

    std::vector<TrianglePair> pairs_with(const Described& match) const;

private:
    struct Listed {
        Eigen::Vector3f sides_m;
        float reach_m2;
        std::uint32_t triangle;
        std::uint32_t cell;
    };

    std::size_t bucket_of(std::uint32_t cell) const;

    const Described& query_;
    MatchRule rule_;
    // Each triangle is listed in every cell that it reaches, so another needs only one look.
    std::vector<std::uint32_t> starts_;
    std::vector<Listed> listed_;
};

/// Shortlists the keyframes that have the most matching triangles.
std::unique_ptr<Index> make_voting_index(const MatchRule& rule);

}  // namespace loopscope::triangles
