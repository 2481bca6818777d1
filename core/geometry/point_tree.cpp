#include "core/geometry/point_tree.h"

#include <nanoflann.hpp>

namespace loopscope {

template <int kDimensions>
struct PointTree<kDimensions>::Tree {
    struct Points {
        const std::vector<Place>* places;

        std::size_t kdtree_get_point_count() const { return places->size(); }
        float kdtree_get_pt(std::size_t index, std::size_t axis) const {
            return (*places)[index].data()[axis];
        }
        template <typename Box>
        bool kdtree_get_bbox(Box& /*box*/) const {
            return false;
        }
    };

    explicit Tree(const std::vector<Place>& places) : points{&places}, index(kDimensions, points) {}

    Points points;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points,
                                        kDimensions>
        index;
};

template <int kDimensions>
PointTree<kDimensions>::PointTree(const std::vector<Place>& points)
    : tree_(std::make_unique<Tree>(points)) {}

template <int kDimensions>
PointTree<kDimensions>::~PointTree() = default;

template <int kDimensions>
auto PointTree<kDimensions>::nearest(const Place& place) const -> Nearest {
    std::uint32_t index = 0;
    float squared_m2 = 0;
    tree_->index.knnSearch(place.data(), 1, &index, &squared_m2);
    return {index, squared_m2};
}

template <int kDimensions>
void PointTree<kDimensions>::within(const Place& place, float radius_m,
                                    std::vector<std::pair<std::uint32_t, float>>& found) const {
    nanoflann::SearchParams unsorted;
    unsorted.sorted = false;
    tree_->index.radiusSearch(place.data(), radius_m * radius_m, found, unsorted);
}

template class PointTree<2>;
template class PointTree<3>;

}  // namespace loopscope
