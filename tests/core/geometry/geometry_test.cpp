#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "core/base/random.h"
#include "core/geometry/cloud.h"
#include "core/geometry/incremental_kd_tree.h"
#include "core/geometry/polar_points.h"

namespace loopscope::test {
namespace {

TEST(Pose, TurnsCounterClockwiseAndThenShifts) {
    const Point moved = transformed(Cloud{{1, 0, 5, 7}}, to_pose({10, 20, 90}))[0];
    EXPECT_NEAR(moved.x, 10, 1e-5);
    EXPECT_NEAR(moved.y, 21, 1e-5);
    EXPECT_EQ(moved.z, 5);
    EXPECT_EQ(moved.intensity, 7);
    EXPECT_NEAR(to_planar(to_pose({0, 0, 219})).yaw_deg, -141, 1e-9);
}

TEST(Pose, InterpolatesTheShortWayRound) {
    const Pose2 between = to_planar(interpolate(to_pose({0, 0, 170}), to_pose({4, 0, -150}), 0.75));
    EXPECT_NEAR(between.x, 3, 1e-9);
    EXPECT_NEAR(between.yaw_deg, -160, 1e-9);
}

RC_GTEST_PROP(PolarPoints, AgreeWithAtan2, (std::uint8_t count, std::uint32_t seed)) {
    Random random(seed);
    Cloud cloud = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {5, -1e-9F}, {0, 0}};
    for (int i = 0; i < count; ++i) {
        cloud.push_back({static_cast<float>(random.uniform(-80, 80)),
                         static_cast<float>(random.uniform(-80, 80))});
    }
    const PolarPoints polar = to_polar(cloud);
    RC_ASSERT(polar.turn.size() == cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const double azimuth_deg = to_degrees(std::atan2(cloud[i].y, cloud[i].x));
        RC_ASSERT(polar.turn[i] >= 0 && polar.turn[i] < 1);
        RC_ASSERT(std::abs(wrap_degrees(360 * polar.turn[i] - azimuth_deg)) < 1e-3);
        RC_ASSERT(std::abs(polar.range_m[i] - std::hypot(cloud[i].x, cloud[i].y)) < 1e-4F);
    }
}

RC_GTEST_PROP(IncrementalKdTree, AgreesWithAFullSearchTiesIncluded, (std::uint32_t seed)) {
    Random random(seed);
    const auto draw = [&] {  // a coarse lattice, so that ties are common
        std::array<float, 5> key{};
        for (float& value : key) value = static_cast<float>(random.below(3));
        return key;
    };
    const auto query = draw();
    const auto among = static_cast<int>(random.below(200));
    IncrementalKdTree tree(5);
    std::vector<std::pair<float, int>> expected;
    for (int entry = 0; entry < 200; ++entry) {
        const auto key = draw();
        tree.add(key);
        float squared = 0;
        for (std::size_t axis = 0; axis < key.size(); ++axis)
            squared += (key[axis] - query[axis]) * (key[axis] - query[axis]);
        if (entry < among) expected.emplace_back(std::sqrt(squared), entry);
    }
    std::ranges::sort(expected);
    expected.resize(std::min(among, 12));

    std::vector<std::pair<float, int>> found;
    for (const Neighbour& neighbour : tree.nearest(query, 12, among))
        found.emplace_back(neighbour.distance, neighbour.entry);
    RC_ASSERT(found == expected);
}

}  // namespace
}  // namespace loopscope::test
