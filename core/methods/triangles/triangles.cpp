#include "core/methods/triangles/triangles.h"

#include <algorithm>

namespace loopscope::triangles {

std::vector<Triangle> triangles_of(const std::vector<Keypoint>& keypoints,
                                   const TriangleOptions& options) {
    if (keypoints.size() < 3) return {};
    std::vector<Eigen::Vector3f> places;
    for (const Keypoint& keypoint : keypoints) places.push_back(keypoint.place);
    const KdTree<3> tree(places);
    std::vector<std::vector<std::uint32_t>> near(places.size(),
                                                 std::vector<std::uint32_t>(options.neighbours));
    for (std::size_t i = 0; i < places.size(); ++i)
        near[i].resize(tree.nearest_several(places[i], near[i]));
    const auto made_earlier = [&](std::uint32_t by, std::uint32_t own, std::uint32_t other) {
        return by < own && std::ranges::count(near[by], own) > 0 &&
               std::ranges::count(near[by], other) > 0;
    };

    std::vector<Triangle> triangles;
    for (std::uint32_t a = 0; a < places.size(); ++a) {
        for (std::size_t second = 1; second < near[a].size(); ++second) {
            for (std::size_t third = second + 1; third < near[a].size(); ++third) {
                const std::uint32_t b = near[a][second];
                const std::uint32_t c = near[a][third];
                if (made_earlier(b, a, c) || made_earlier(c, a, b)) continue;
                std::array<std::pair<float, std::uint16_t>, 3> sides = {
                    {{(places[b] - places[c]).norm(), a},
                     {(places[a] - places[c]).norm(), b},
                     {(places[a] - places[b]).norm(), c}}};
                std::ranges::sort(sides);
                const Eigen::Vector3f sides_m(sides[0].first, sides[1].first, sides[2].first);
                if (sides_m[0] >= options.min_side_m && sides_m[2] <= options.max_side_m &&
                    sides_m[0] + sides_m[1] - sides_m[2] > options.min_slack_m)
                    triangles.push_back(
                        {sides_m, {sides[0].second, sides[1].second, sides[2].second}});
            }
        }
    }
    return triangles;
}

}  // namespace loopscope::triangles
