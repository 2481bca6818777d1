#pragma once

#include <memory>
#include <span>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Neighbour search in 2-D or 3-D points, which must not be empty and must outlive the tree.
template <int kDimensions>
class KdTree {
public:
    using Vector = Eigen::Matrix<float, kDimensions, 1>;

    struct Nearest {
        std::size_t index;
        float squared_m2;
    };

    explicit KdTree(const std::vector<Vector>& points);
    ~KdTree();

    Nearest nearest(const Vector& place) const;

    /// Fills `indices` with the nearest points, and returns how many there are.
    std::size_t nearest_several(const Vector& place, std::span<std::uint32_t> indices) const;

    /// Replaces `found` with the indices of the points within the radius, in no order.
    void within(const Vector& place, float radius_m,
                std::vector<std::pair<std::uint32_t, float>>& found) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

}  // namespace loopscope
