#include <gmock/gmock.h>

#include "core/preprocess/voxels.h"
#include "tests/support/method_harness.h"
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

double plain_distance(const Grid& a, const Grid& b, int first_shift = 0, int last_shift = 59) {
    double least = 1;
    for (int shift = first_shift; shift <= last_shift; ++shift) {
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

TEST(ScanContext, TheDeployedPresetsThinFirstAndScoreOnlySevenShifts) {
    int narrowed = 0;
    for (const auto& [preset, voxel_m] :
         {std::pair("sc-lio-sam", 0.5), std::pair("sc-a-loam", 0.4)}) {
        const Cloud map = random_structure(1);
        const MethodHarness harness("scan-context", preset, map);
        for (int seed = 1; seed < 6; ++seed) {
            const Cloud query = seen_from({1, 0.5, 70.0 * seed}, random_structure(seed));
            const Grid a = plain_context(voxel_filter(query, voxel_m));
            const Grid b = plain_context(voxel_filter(map, voxel_m));
            Eigen::ArrayXd apart = Eigen::ArrayXd::Zero(60);
            for (int shift = 0; shift < 60; ++shift) {
                for (int j = 0; j < 60; ++j)
                    apart[shift] += std::pow(a.col(j).mean() - b.col((j + shift) % 60).mean(), 2);
            }
            int coarse = 0;
            apart.minCoeff(&coarse);
            const double expected = plain_distance(a, b, coarse + 57, coarse + 63);
            EXPECT_NEAR(harness.distance(query, map), expected, 1e-4);
            narrowed += expected > plain_distance(a, b) + 1e-3;
        }
    }
    EXPECT_GT(narrowed, 0);
}

TEST(ScanContext, AgreesWithAPlainImplementation) {
    const MethodHarness harness("scan-context", "paper", random_structure(1));
    for (int seed = 2; seed < 8; ++seed) {
        // One cloud reaches below the lift and beyond the range.
        const Cloud a = joined(random_structure(seed), {{3, 0.1F, -4}, {90, 0, 9}});
        const Cloud b = seen_from({25, 0, 70}, random_structure(1));
        EXPECT_NEAR(harness.distance(a, b), plain_distance(plain_context(a), plain_context(b)),
                    1e-4);
    }
}

TEST(ScanContext, ATurnGivesItsYawAndNoTranslation) {
    const Cloud map = random_structure(1);
    const PairInspection pair =
        MethodHarness("scan-context", "paper", map).inspect(seen_from({0, 0, 222}, map), map);
    EXPECT_LT(pair.comparison.distance, 1e-3);
    const PoseEstimate estimate = pair.estimate.value_or(PoseEstimate{Pose::Identity()});
    EXPECT_NEAR(to_planar(estimate.T_match_query).yaw_deg, -138, 1e-9);
    EXPECT_FALSE(estimate.has_translation);
}

TEST(ScanContext, ALaneChangeBreaksIt) {
    const Cloud map = random_structure(1);
    EXPECT_GT(
        MethodHarness("scan-context", "paper", map).distance(seen_from({0, 3.5, 0}, map), map),
        0.13);
}

}  // namespace
}  // namespace loopscope::test
