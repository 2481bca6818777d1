#pragma once

#include "core/imaging/bit_difference.h"
#include "core/methods/method.h"

namespace loopscope::map_closures {

struct Described : Descriptor {
    Cloud2 places;
    std::vector<Bits256> features;

    friend auto members_of(Described& one) { return std::tie(one.places, one.features); }
    std::size_t bytes() const override {
        return features.size() * (sizeof(Bits256) + sizeof(Eigen::Vector2f));
    }
};

/// A Hamming binary search tree (Schlegel and Grisetti, RA-L 2018). Each of the query's features
/// goes down to one leaf, and votes for the keyframes that have a feature like it there.
class FeatureTree : public Index {
public:
    explicit FeatureTree(int hamming) : hamming_(hamming) {}

    void add(const DescriptorPointer& descriptor) override;
    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override;

private:
    /// A node keeps its features when it splits, so that the tree can be searched as it was then.
    struct Node {
        std::vector<Bits256> features;
        std::vector<int> entries;
        int bit = 0;
        int split_by = INT_MAX;  // This is the entry that filled it.
        std::size_t first_child = 0;
    };

    std::size_t leaf_of(const Bits256& feature, int among) const;
    void split(std::size_t number);

    int hamming_;
    int entries_ = 0;
    std::vector<Node> nodes_{1};
};

}  // namespace loopscope::map_closures
