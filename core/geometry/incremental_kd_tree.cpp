#include "core/geometry/incremental_kd_tree.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <nanoflann.hpp>
#include <tuple>

namespace loopscope {
namespace {

struct Keys {
    std::size_t dimensions;
    std::vector<float> values;

    std::size_t kdtree_get_point_count() const { return values.size() / dimensions; }
    float kdtree_get_pt(std::size_t entry, std::size_t axis) const {
        return values[entry * dimensions + axis];
    }
    template <typename Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
        return false;
    }
};

/// A nanoflann result set that passes over late entries and orders ties, so that the answer does
/// not depend on how far the tree has grown.
struct EarlyNeighbours {
    using DistanceType = float;
    using IndexType = std::uint32_t;

    std::size_t count;
    IndexType among;
    std::vector<Neighbour> found;

    bool full() const { return found.size() == count; }
    void sort() const {}  // nanoflann calls this since 1.6; the list is always in order.

    float worstDist() const {
        // The slack lets ties through, and covers rounding in the tree's bounds.
        return full() ? found.back().distance * 1.0001F + 1e-30F
                      : std::numeric_limits<float>::max();
    }

    bool addPoint(float squared, IndexType entry) {
        if (entry >= among) return true;
        const Neighbour added{static_cast<int>(entry), squared};
        const auto order = [](const Neighbour& n) { return std::tuple(n.distance, n.entry); };
        found.insert(std::ranges::upper_bound(found, order(added), {}, order), added);
        if (found.size() > count) found.pop_back();
        return true;
    }
};

}  // namespace

struct IncrementalKdTree::Tree {
    explicit Tree(int dimensions)
        : keys{static_cast<std::size_t>(dimensions), {}}, index(dimensions, keys) {}

    Keys keys;
    nanoflann::KDTreeSingleIndexDynamicAdaptor<nanoflann::L2_Adaptor<float, Keys>, Keys> index;
};

IncrementalKdTree::IncrementalKdTree(int dimensions) : tree_(std::make_unique<Tree>(dimensions)) {}

IncrementalKdTree::~IncrementalKdTree() = default;

void IncrementalKdTree::add(std::span<const float> key) {
    const auto entry = static_cast<std::uint32_t>(size());
    tree_->keys.values.insert(tree_->keys.values.end(), key.begin(), key.end());
    tree_->index.addPoints(entry, entry);
}

int IncrementalKdTree::size() const {
    return static_cast<int>(tree_->keys.kdtree_get_point_count());
}

std::vector<Neighbour> IncrementalKdTree::nearest(std::span<const float> key, int count,
                                                  int among) const {
    if (count <= 0 || among <= 0) return {};
    EarlyNeighbours neighbours{static_cast<std::size_t>(count), static_cast<std::uint32_t>(among)};
    tree_->index.findNeighbors(neighbours, key.data(), {});
    for (Neighbour& neighbour : neighbours.found)
        neighbour.distance = std::sqrt(neighbour.distance);
    return std::move(neighbours.found);
}

}  // namespace loopscope
