#include "core/geometry/kd_tree.h"

#include <nanoflann.hpp>

namespace loopscope {
namespace {

/// A nanoflann result set. The library's own changed its types in version 1.5.
struct WithinRadius {
    using DistanceType = float;
    using IndexType = std::uint32_t;

    float squared_radius_m2;
    std::vector<std::pair<std::uint32_t, float>>& found;

    bool full() const { return true; }
    void sort() const {}
    float worstDist() const { return squared_radius_m2; }
    bool addPoint(float squared_m2, IndexType index) {
        if (squared_m2 < squared_radius_m2) found.emplace_back(index, squared_m2);
        return true;
    }
};

}  // namespace

template <int kDimensions>
struct KdTree<kDimensions>::Tree {
    struct Points {
        const std::vector<Vector>* places;

        std::size_t kdtree_get_point_count() const { return places->size(); }
        float kdtree_get_pt(std::size_t index, std::size_t axis) const {
            return (*places)[index].data()[axis];
        }
        template <typename Box>
        bool kdtree_get_bbox(Box& /*box*/) const {
            return false;
        }
    };

    explicit Tree(const std::vector<Vector>& places)
        : points{&places}, index(kDimensions, points) {}

    Points points;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points,
                                        kDimensions>
        index;
};

template <int kDimensions>
KdTree<kDimensions>::KdTree(const std::vector<Vector>& points)
    : tree_(std::make_unique<Tree>(points)) {}

template <int kDimensions>
KdTree<kDimensions>::~KdTree() = default;

template <int kDimensions>
auto KdTree<kDimensions>::nearest(const Vector& place) const -> Nearest {
    std::uint32_t index = 0;
    float squared_m2 = 0;
    tree_->index.knnSearch(place.data(), 1, &index, &squared_m2);
    return {index, squared_m2};
}

template <int kDimensions>
void KdTree<kDimensions>::within(const Vector& place, float radius_m,
                                 std::vector<std::pair<std::uint32_t, float>>& found) const {
    found.clear();
    WithinRadius results{radius_m * radius_m, found};
    tree_->index.findNeighbors(results, place.data(), {});
}

template <int kDimensions>
std::size_t KdTree<kDimensions>::nearest_several(const Vector& place,
                                                 std::span<std::uint32_t> indices) const {
    std::vector<float> squared_m2(indices.size());
    return tree_->index.knnSearch(place.data(), indices.size(), indices.data(), squared_m2.data());
}

template class KdTree<2>;
template class KdTree<3>;

}  // namespace loopscope
