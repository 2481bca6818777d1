#pragma once

#include <array>

#include "core/geometry/kd_tree.h"
#include "core/methods/method.h"
#include "core/methods/triangles/keypoints.h"

namespace loopscope::triangles {

struct Triangle {
    Eigen::Vector3f sides_m;               // The shortest comes first.
    std::array<std::uint16_t, 3> corners;  // Each keypoint lies opposite its side.
};

struct TriangleOptions {
    int neighbours = 10;
    float min_side_m = 2;
    float max_side_m = 50;
    float min_slack_m = 0;  // The two shorter sides must exceed the longest by this much.
};

/// Joins each keypoint with pairs of its neighbours. No triangle comes twice.
std::vector<Triangle> triangles_of(const std::vector<Keypoint>& keypoints,
                                   const TriangleOptions& options);

struct Described : Descriptor {
    std::vector<Keypoint> keypoints;
    std::vector<Triangle> triangles;
    std::vector<Eigen::Vector3f> plane_centres;  // These two are of the planar voxels.
    std::vector<Eigen::Vector3f> plane_normals;
    int projections = 0;
    std::unique_ptr<const KdTree<3>> plane_tree;  // It is null if there is no plane.

    void index_planes() {
        if (!plane_centres.empty()) plane_tree = std::make_unique<const KdTree<3>>(plane_centres);
    }

    friend auto members_of(Described& one) {
        return std::tie(one.keypoints, one.triangles, one.plane_centres, one.plane_normals,
                        one.projections);
    }
    std::size_t bytes() const override {
        return sizeof(Keypoint) * keypoints.size() + sizeof(Triangle) * triangles.size() +
               3 * sizeof(Eigen::Vector3f) * plane_centres.size();
    }
};

inline const Described& described(const Descriptor& descriptor) {
    return static_cast<const Described&>(descriptor);
}

}  // namespace loopscope::triangles
