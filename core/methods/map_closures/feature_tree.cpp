#include "core/methods/map_closures/feature_tree.h"

#include <algorithm>
#include <utility>

namespace loopscope::map_closures {
namespace {

constexpr std::size_t kLeafFeatures = 1000;

std::size_t bit_of(const Bits256& feature, int bit) {
    return feature[bit / 64] >> bit % 64 & 1;
}

}  // namespace

std::size_t FeatureTree::leaf_of(const Bits256& feature, int among) const {
    std::size_t number = 0;
    while (nodes_[number].split_by < among)
        number = nodes_[number].first_child + bit_of(feature, nodes_[number].bit);
    return number;
}

void FeatureTree::split(std::size_t number) {
    std::array<int, 256> balance{};
    for (const Bits256& feature : nodes_[number].features) {
        for (int bit = 0; bit < 256; ++bit)
            balance[bit] += 2 * static_cast<int>(bit_of(feature, bit)) - 1;
    }
    const auto evenest =
        std::ranges::min_element(balance, {}, [](int sum) { return std::abs(sum); });
    if (std::cmp_equal(std::abs(*evenest), nodes_[number].features.size())) return;
    nodes_.resize(nodes_.size() + 2);
    Node& node = nodes_[number];
    node.bit = static_cast<int>(evenest - balance.begin());
    node.split_by = entries_;
    node.first_child = nodes_.size() - 2;
    for (std::size_t i = 0; i < node.features.size(); ++i) {
        Node& child = nodes_[node.first_child + bit_of(node.features[i], node.bit)];
        child.features.push_back(node.features[i]);
        child.entries.push_back(node.entries[i]);
    }
}

void FeatureTree::add(const DescriptorPointer& descriptor) {
    for (const Bits256& feature : static_cast<const Described&>(*descriptor).features) {
        const std::size_t leaf = leaf_of(feature, entries_ + 1);
        nodes_[leaf].features.push_back(feature);
        nodes_[leaf].entries.push_back(entries_);
        if (nodes_[leaf].features.size() % kLeafFeatures == 0) split(leaf);
    }
    ++entries_;
}

std::vector<Neighbour> FeatureTree::shortlist(const Descriptor& query, int count, int among) const {
    std::vector<float> votes(among);
    std::vector<int> differing;
    for (const Bits256& feature : static_cast<const Described&>(query).features) {
        const Node& leaf = nodes_[leaf_of(feature, among)];
        const std::size_t known =
            std::ranges::lower_bound(leaf.entries, among) - leaf.entries.begin();
        hamming_distances(feature, std::span(leaf.features).first(known), differing);
        for (int last = -1, i = 0; i < std::ssize(differing); ++i) {
            if (differing[i] < hamming_ && std::exchange(last, leaf.entries[i]) != leaf.entries[i])
                votes[last] += 1;
        }
    }
    return most_similar(votes, count);
}

}  // namespace loopscope::map_closures
