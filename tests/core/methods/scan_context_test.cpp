#include <gmock/gmock.h>

#include "tests/support/method_bench.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

using Grid = Eigen::Matrix<double, 20, 60>;

Grid plain_context(const Cloud& cloud) {
    Grid grid = Grid::Constant(-1000);
    for (const Point& point : cloud) {
        const double range_m = std::hypot(point.x, point.y);
        const double azimuth_deg = std::fmod(to_degrees(std::atan2(point.y, point.x)) + 360, 360);
        if (range_m >= 80) continue;
        double& cell = grid(static_cast<int>(range_m / 4), static_cast<int>(azimuth_deg / 6));
        cell = std::max(cell, point.z + 2.0);
    }
    return (grid.array() == -1000).select(0, grid);
}

double plain_distance(const Grid& a, const Grid& b) {
    double least = 1;
    for (int shift = 0; shift < 60; ++shift) {
        double cosines = 0;
        int pairs = 0;
        for (int sector = 0; sector < 60; ++sector) {
            const auto other = b.col((sector + shift) % 60);
            if (a.col(sector).norm() == 0 || other.norm() == 0) continue;
            cosines += a.col(sector).dot(other) / (a.col(sector).norm() * other.norm());
            ++pairs;
        }
        if (pairs > 0) least = std::min(least, 1 - cosines / pairs);
    }
    return least;
}

TEST(ScanContext, AgreesWithAPlainImplementation) {
    const MethodBench bench("scan-context", "paper", random_structure(1));
    for (int seed = 2; seed < 8; ++seed) {
        // One cloud reaches below the lift and beyond the range.
        const Cloud a = joined(random_structure(seed), {{3, 0.1F, -4}, {90, 0, 9}});
        const Cloud b = seen_from({25, 0, 70}, random_structure(1));
        EXPECT_NEAR(bench.distance(a, b), plain_distance(plain_context(a), plain_context(b)), 1e-4);
    }
}

TEST(ScanContext, ATurnGivesItsYawAndNoTranslation) {
    const Cloud map = random_structure(1);
    const PairInspection pair =
        MethodBench("scan-context", "paper", map).inspect(seen_from({0, 0, 222}, map), map);
    EXPECT_LT(pair.comparison.distance, 1e-3);
    const PoseEstimate estimate = pair.estimate.value_or(PoseEstimate{Pose::Identity()});
    EXPECT_NEAR(to_planar(estimate.T_match_query).yaw_deg, -138, 1e-9);
    EXPECT_FALSE(estimate.has_translation);
}

TEST(ScanContext, ALaneChangeBreaksIt) {
    const Cloud map = random_structure(1);
    EXPECT_GT(MethodBench("scan-context", "paper", map).distance(seen_from({0, 3.5, 0}, map), map),
              0.13);
}

}  // namespace
}  // namespace loopscope::test
