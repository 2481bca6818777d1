#include <cmath>

#include "core/preprocess/ground_plane.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// A level sheet `depth_m` below the sensor, where `is_seen` says so.
template <typename IsSeen>
Cloud level_sheet(float depth_m, const IsSeen& is_seen) {
    Cloud cloud;
    for (int row = -60; row <= 60; ++row) {
        for (int column = -60; column <= 60; ++column) {
            const Point point{0.25F * static_cast<float>(row), 0.25F * static_cast<float>(column),
                              -depth_m};
            if (is_seen(std::abs(point.x), std::abs(point.y))) cloud.push_back(point);
        }
    }
    return cloud;
}

TEST(RaisedFloor, IsTheGroundThoughMoreOfTheStreetBelowIsSeen) {
    for (const float half_width_m : {1.2F, 2.5F, 4.F}) {
        const Cloud floor =
            level_sheet(0.8F, [&](float x, float y) { return x < 6 && y < half_width_m; });
        const Cloud street =
            level_sheet(7, [&](float x, float y) { return y > half_width_m + 3 || x > 9; });
        EXPECT_NEAR(fit_ground_plane(joined(floor, street)).value_or(GroundPlane()).height_m, 0.8,
                    0.01)
            << half_width_m;
    }
}

TEST(RaisedFloor, IsNotTheRoofOfTheCar) {
    const Cloud roof = level_sheet(0.4F, [](float x, float y) { return x < 2 && y < 0.9F; });
    const Cloud road = level_sheet(2.2F, [](float x, float y) { return std::hypot(x, y) > 5; });
    EXPECT_NEAR(fit_ground_plane(joined(roof, road)).value_or(GroundPlane()).height_m, 2.2, 0.01);
}

}  // namespace
}  // namespace loopscope::test
