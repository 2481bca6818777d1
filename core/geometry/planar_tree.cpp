#include "core/geometry/planar_tree.h"

#include <nanoflann.hpp>

namespace loopscope {
namespace {

struct Points {
    const Cloud2* cloud;

    std::size_t kdtree_get_point_count() const { return cloud->size(); }
    float kdtree_get_pt(std::size_t index, std::size_t axis) const {
        return (*cloud)[index].data()[axis];
    }
    template <typename Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
        return false;
    }
};

}  // namespace

struct PlanarTree::Tree {
    explicit Tree(const Cloud2& cloud) : points{&cloud}, index(2, points) {}

    Points points;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points, 2>
        index;
};

PlanarTree::PlanarTree(const Cloud2& cloud) : tree_(std::make_unique<Tree>(cloud)) {}

PlanarTree::~PlanarTree() = default;

PlanarTree::Nearest PlanarTree::nearest(const Eigen::Vector2f& place) const {
    std::uint32_t index = 0;
    float squared_m2 = 0;
    tree_->index.knnSearch(place.data(), 1, &index, &squared_m2);
    return {index, squared_m2};
}

void PlanarTree::within(const Eigen::Vector2f& place, float radius_m,
                        std::vector<std::pair<std::uint32_t, float>>& found) const {
    nanoflann::SearchParams unsorted;
    unsorted.sorted = false;
    tree_->index.radiusSearch(place.data(), radius_m * radius_m, found, unsorted);
}

}  // namespace loopscope
