#include <gmock/gmock.h>

#include <complex>

#include "core/base/random.h"
#include "core/methods/lidar_iris/iris_code.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

const Cloud kMap = random_structure(1);

/// By the DFT's definition: ±1 for each ring, scale, part and sector, and 0 where it is masked.
Eigen::ArrayXXd plain_iris_code(const Image& iris, double wavelength) {
    const auto rings = iris.rows();
    const auto sectors = static_cast<double>(iris.cols());
    Eigen::ArrayXXd signs(8 * rings, iris.cols());
    for (int row = 0; row < 4 * rings; ++row) {
        const auto scale = row / rings;
        Eigen::ArrayXcd response = Eigen::ArrayXcd::Zero(iris.cols());
        for (int k = 1; k <= iris.cols() / 2; ++k) {
            std::complex<double> coefficient = 0;
            for (int j = 0; j < iris.cols(); ++j)
                coefficient += std::polar<double>(iris(row % rings, j), -2 * kPi * k * j / sectors);
            const double gain =
                std::exp(-std::pow(std::log(k / sectors * wavelength * std::pow(1.6, scale)), 2) /
                         (2 * std::pow(std::log(0.75), 2)));
            for (int j = 0; j < iris.cols(); ++j)
                response[j] += coefficient * std::polar(gain / sectors, 2 * kPi * k * j / sectors);
        }
        signs.row(row) = (response.abs() < 1e-4).select(0, response.real().sign());
        signs.row(4 * rings + row) = (response.abs() < 1e-4).select(0, response.imag().sign());
    }
    return signs;
}

TEST(LidarIris, ItsCodeAndHammingDistanceAgreeWithAPlainImplementation) {
    Random random(1);
    std::array<Image, 2> images;
    for (Image& image : images)
        image = Image::NullaryExpr(11, 90, [&] { return static_cast<float>(random.below(256)); });
    images[0].row(3) = 0;
    const Eigen::ArrayXXd a = plain_iris_code(images[0], 6);
    const Eigen::ArrayXXd b = plain_iris_code(images[1], 6);
    const lidar_iris::IrisCode query(images[0], 6);
    EXPECT_EQ((query.signs().cast<double>() != a).count(), 0);
    for (const int shift : {0, 1, 37, 89}) {
        Eigen::ArrayXXd products = a;
        for (int j = 0; j < 90; ++j) products.col(j) *= b.col((j + shift) % 90);
        EXPECT_NEAR(query.distance_to({images[1], 6}, shift),
                    static_cast<double>((products < 0).count()) /
                        static_cast<double>((products != 0).count()),
                    1e-6);
    }
}

TEST(Baselines, IgnoreATurn) {
    for (const char* method : {"lidar-iris", "scan-context-pp", "fast-histogram"}) {
        const MethodHarness harness(method, "paper", kMap);
        for (const double yaw_deg : {-138, 6, 90}) {
            const PairInspection pair = harness.inspect(seen_from({0, 0, yaw_deg}, kMap), kMap);
            EXPECT_LT(pair.comparison.distance, 0.15 * harness.distance(random_structure(2), kMap))
                << method;
            if (pair.estimate) {
                EXPECT_NEAR(to_planar(pair.estimate->T_match_query).yaw_deg, yaw_deg, 1e-6)
                    << method;
            }
        }
    }
}

TEST(ScanContextPp, ItsShiftedViewsForgiveALaneChangeInTheKeyAndTheDistance) {
    const MethodHarness augmented("scan-context-pp", "paper", kMap, {"scan-context-pp.voxel_m=0"});
    const MethodHarness plain("scan-context-pp", "paper", kMap,
                              {"scan-context-pp.voxel_m=0", "scan-context-pp.lane_m=0"});
    const auto index = augmented.method().make_index();
    for (const int seed : {2, 1, 3}) index->add(augmented.describe(random_structure(seed)));
    for (const double left_m : {2, -2}) {
        const Cloud query = seen_from({0, left_m, 180}, kMap);
        const PairInspection pair = augmented.inspect(query, kMap);
        EXPECT_LT(pair.comparison.distance, 1e-3);
        EXPECT_EQ(pair.trace.values.at(0).value, left_m);
        EXPECT_GT(plain.distance(query, kMap), 0.1);
        EXPECT_NEAR(plain.distance(query, kMap),
                    MethodHarness("scan-context", "paper", kMap).distance(query, kMap), 1e-6);
        const auto found = index->shortlist(*augmented.describe(query), 3, 3);
        ASSERT_EQ(found.size(), 3);
        EXPECT_EQ(found[0].entry, 1);
        EXPECT_LT(found[0].distance, 1e-3);
    }
}

TEST(ScanContextPp, TheCartContextFindsTheSidewaysOffsetInBothDirections) {
    const MethodHarness harness("scan-context-pp", "paper", kMap,
                                {"scan-context-pp.voxel_m=0", "scan-context-pp.variant=cartesian"});
    for (const Pose2& motion : {Pose2{0, 6, 0}, Pose2{0, -4, 180}}) {
        const PairInspection pair = harness.inspect(seen_from(motion, kMap), kMap);
        EXPECT_LT(pair.comparison.distance, 1e-3);
        EXPECT_NEAR(pair.trace.values.at(0).value, motion.y, 1e-9);
        EXPECT_NEAR(std::abs(pair.comparison.yaw_deg), motion.yaw_deg, 1e-9);
    }
}

TEST(FastHistogram, IsTheWorkOfMovingOneHistogramOntoTheOther) {
    // Half of the points move 8 m, of a range of 80 m; or a quarter rise 2 m, of 10 m.
    const Cloud map = {
        {10.1F, 0, 0}, {0, 10.1F, 0}, {20.1F, 0, 0.05F}, {0, 30.1F, 0.05F}, {500, 0, 0}};
    EXPECT_NEAR(MethodHarness("fast-histogram", "paper", kMap)
                    .distance({{18.1F, 0, 0}, {0, -18.1F, 0}, map[2], map[3]}, map),
                0.5 * 8 / 80, 1e-6);
    EXPECT_NEAR(MethodHarness("fast-histogram", "paper", kMap, {"fast-histogram.measure=height"})
                    .distance({map[0], map[1], map[2], {1, 1, 2.05F}}, map),
                0.25 * 2 / 10, 1e-6);
}

}  // namespace
}  // namespace loopscope::test
