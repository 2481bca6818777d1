#pragma once

#include <memory>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Neighbour search in a 2-D cloud, which must not be empty and must outlive the tree.
class PlanarTree {
public:
    struct Nearest {
        std::size_t index;
        float squared_m2;
    };

    explicit PlanarTree(const Cloud2& cloud);
    ~PlanarTree();

    Nearest nearest(const Eigen::Vector2f& place) const;

    /// Replaces `found` with the indices of the points within the radius, in no order.
    void within(const Eigen::Vector2f& place, float radius_m,
                std::vector<std::pair<std::uint32_t, float>>& found) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

}  // namespace loopscope
