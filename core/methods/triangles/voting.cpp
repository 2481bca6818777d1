#include "core/methods/triangles/voting.h"

#include <bit>
#include <numeric>
#include <unordered_map>

namespace loopscope::triangles {
namespace {

/// The cells are twice as wide as a match can reach, so each triangle reaches at most eight.
Eigen::Array3i cell_index(const Eigen::Array3f& sides_m, const MatchRule& rule) {
    return (sides_m * (1 / (3 * rule.step_m))).cast<int>();
}

std::uint32_t cell_key(const Eigen::Array3i& index) {
    return (index.x() * 1024 + index.y()) * 1024 + index.z();
}

template <typename Visit>
void for_each_cell_reached(const Eigen::Vector3f& sides_m, const MatchRule& rule,
                           const Visit& visit) {
    const float reach_m = rule.reach_m(sides_m);
    const Eigen::Array3i first = cell_index(sides_m.array() - reach_m, rule);
    const Eigen::Array3i last = cell_index(sides_m.array() + reach_m, rule);
    for (int a = first.x(); a <= last.x(); ++a) {
        for (int b = first.y(); b <= last.y(); ++b) {
            for (int c = first.z(); c <= last.z(); ++c)
                visit(cell_key({a, b, c}), reach_m * reach_m);
        }
    }
}

class VotingIndex : public Index {
public:
    explicit VotingIndex(const MatchRule& rule) : rule_(rule) {}

    void add(const DescriptorPointer& descriptor) override {
        for (const Triangle& triangle : described(*descriptor).triangles)
            cells_[cell_key(cell_index(triangle.sides_m, rule_))].push_back(
                {triangle, static_cast<int>(entries_.size())});
        entries_.push_back(descriptor);
    }

    std::vector<Neighbour> shortlist(const Descriptor& descriptor, int count,
                                     int among) const override {
        const Described& query = described(descriptor);
        std::vector<float> votes(among);
        for (const Triangle& own : query.triangles) {
            for_each_cell_reached(own.sides_m, rule_, [&](std::uint32_t key, float reach_m2) {
                const auto cell = cells_.find(key);
                if (cell == cells_.end()) return;
                for (const auto& [other, entry] : cell->second) {
                    if (entry >= among) return;
                    if ((other.sides_m - own.sides_m).squaredNorm() < reach_m2 &&
                        rule_.corners_agree(query, own, described(*entries_[entry]), other))
                        votes[entry] += 1;
                }
            });
        }
        return most_similar(votes, count);
    }

private:
    MatchRule rule_;
    std::vector<DescriptorPointer> entries_;
    std::unordered_map<std::uint32_t, std::vector<std::pair<Triangle, int>>> cells_;
};

}  // namespace

bool MatchRule::corners_agree(const Described& query, const Triangle& own, const Described& match,
                              const Triangle& other) const {
    float differences = 0;
    float sums = 0;
    float similarity = 0;
    for (int corner = 0; corner < 3; ++corner) {
        const Keypoint& a = query.keypoints[own.corners[corner]];
        const Keypoint& b = match.keypoints[other.corners[corner]];
        const auto sum = static_cast<float>(a.strength + b.strength);
        const auto difference = static_cast<float>(a.strength - b.strength);
        differences += difference * difference;
        sums += sum * sum;
        if (!count_tolerance)
            similarity += 2 * static_cast<float>(std::popcount(a.layers & b.layers)) / sum;
    }
    return count_tolerance ? 4 * differences < *count_tolerance * *count_tolerance * sums
                           : similarity > 3 * min_similarity;
}

TriangleMatcher::TriangleMatcher(const Described& query, const MatchRule& rule)
    : query_(query), rule_(rule), starts_(std::bit_ceil(8 * query.triangles.size() + 1) + 1) {
    std::vector<Listed> all;
    for (std::uint32_t number = 0; const Triangle& triangle : query.triangles) {
        for_each_cell_reached(triangle.sides_m, rule, [&](std::uint32_t cell, float reach_m2) {
            all.push_back({triangle.sides_m, reach_m2, number, cell});
            ++starts_[bucket_of(cell)];
        });
        ++number;
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    listed_.resize(all.size());
    for (const Listed& one : all) listed_[--starts_[bucket_of(one.cell)]] = one;
}

std::size_t TriangleMatcher::bucket_of(std::uint32_t cell) const {
    return (cell * 0x9E3779B97F4A7C15ULL >> 32) & (starts_.size() - 2);
}

std::vector<TrianglePair> TriangleMatcher::pairs_with(const Described& match) const {
    std::vector<TrianglePair> pairs;
    for (const Triangle& other : match.triangles) {
        const std::uint32_t cell = cell_key(cell_index(other.sides_m, rule_));
        const std::size_t bucket = bucket_of(cell);
        for (std::uint32_t at = starts_[bucket]; at < starts_[bucket + 1]; ++at) {
            const Listed& own = listed_[at];
            if ((own.sides_m - other.sides_m).squaredNorm() < own.reach_m2 && own.cell == cell &&
                rule_.corners_agree(query_, query_.triangles[own.triangle], match, other))
                pairs.push_back({&query_.triangles[own.triangle], &other});
        }
    }
    return pairs;
}

std::unique_ptr<Index> make_voting_index(const MatchRule& rule) {
    return std::make_unique<VotingIndex>(rule);
}

}  // namespace loopscope::triangles
