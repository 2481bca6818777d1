#include "core/imaging/local_features.h"

#include <bitset>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "core/methods/lidar_orb/range_image.h"
#include "core/simulation/sample.h"
#include "core/simulation/simulator.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(LocalFeatures, DotProductsOfBitsGiveTheHammingDistance) {
    Random random(3);
    const ByteImage bytes =
        ByteImage::NullaryExpr(2, 32, [&] { return static_cast<std::uint8_t>(random.below(256)); });
    double differing = 0;
    for (int i = 0; i < 32; ++i)
        differing += static_cast<double>(std::bitset<8>(bytes(0, i) ^ bytes(1, i)).count());
    const Image rows = unit_rows_of_bits(bytes);
    EXPECT_NEAR((rows.row(0) * rows.row(1)).sum(), 1 - 2 * differing / 256, 1e-6);
}

TEST(LocalFeatures, SiftFindsABlobAtItsCentre) {
    const Image blob = Image::NullaryExpr(64, 64, [](Eigen::Index row, Eigen::Index column) {
        return 255 *
               std::exp(-(Eigen::Vector2f(row, column) - Eigen::Vector2f(20, 41)).squaredNorm() /
                        18);
    });
    const LocalFeatures features = sift_features(blob, 10, 0.04);
    EXPECT_LT((features.pixels.at(0) - Eigen::Vector2f(20, 41)).norm(), 0.15);
    EXPECT_EQ(features.descriptors.cols(), 128);
}

TEST(LidarOrb, TheImageShowsTheNearestReturnAndFillsOnlySmallGaps) {
    const auto at = [](double elevation_deg, float range_m, float intensity) {
        return Point{-0.003F * range_m, range_m,
                     range_m * static_cast<float>(std::tan(to_radians(elevation_deg))), intensity};
    };
    // Pixels are 360° / 1024 high, so these lie in the rows 71, 71, 75 and 99 of column 256.
    const PreparedScan scan{
        .cloud = {at(0.1, 20, 1), at(0.1, 10, 0), at(1.5, 10, 0.5), at(10, 10, 0.5)},
        .structure_size = 4};
    const lidar_orb::RangeImage image(scan, {});
    ASSERT_EQ(std::pair(image.intensity().rows(), image.intensity().cols()),
              (std::pair<long, long>(128, 1024)));
    EXPECT_EQ(image.point_at({71, 256}), &scan.cloud[1]);
    EXPECT_FLOAT_EQ(image.intensity()(73, 256), 127.5);
    EXPECT_FLOAT_EQ(image.intensity()(75, 256), 255);
    EXPECT_EQ(image.point_at({85, 256}), nullptr);
}

TEST(LidarOrb, SaysSoIfTheScansHaveNoIntensity) {
    Cloud dark = random_structure(1);
    for (Point& point : dark) point.intensity = 0;
    EXPECT_THAT(error_of([&] { MethodHarness("lidar-orb", "auto", dark); }),
                mentions("needs scans with intensity"));
    const PairInspection pair =
        MethodHarness("lidar-orb", "auto", painted(dark)).inspect(dark, dark);
    EXPECT_THAT(pair.query.trace.images.at(0).note, mentions("No intensity"));
    EXPECT_EQ(pair.comparison.distance, 1);
    EXPECT_FALSE(pair.estimate);
}

class LocalFeatureBaseline : public testing::TestWithParam<std::string> {};

TEST_P(LocalFeatureBaseline, RecoversRandomMotionsOfASimulatedSensor) {
    const Scene scene = sample_scene();
    const Simulator simulator(scene, scene.drive(""), scene.sensor("64-beam"));
    const Cloud map = simulator.scan(62);
    const MethodHarness harness(GetParam(), "auto", map);
    const double elsewhere = harness.distance(simulator.scan(160), map);
    Random random(7);
    for (int trial = 0; trial < 5; ++trial) {
        const Pose2 truth{random.uniform(-3, 3), random.uniform(-1.5, 1.5),
                          random.uniform(-180, 180)};
        const Cloud query = simulator.scan_from(62, to_pose(truth), 64);
        const PoseError error = harness.error(query, map, truth);
        EXPECT_LT(error.translation_m, 0.5) << trial;
        EXPECT_LT(error.rotation_deg, 1) << trial;
        EXPECT_LT(harness.distance(query, map), elsewhere) << trial;
    }
}

TEST_P(LocalFeatureBaseline, TellsTwoRealScans12MApartFromOtherPlaces) {
    SKIP_WITHOUT_REAL_DATA();
    const auto scan = [](const std::string& name) {
        return read_scan(real_data("kitti-scans/" + name + ".bin")).cloud;
    };
    const Cloud query = scan("00/000015");
    const Cloud map = scan("00/000000");
    const MethodHarness harness(GetParam(), "auto", map);
    EXPECT_TRUE(harness.error(query, map, {11.69, 0.43, 3.0}).is_success());
    for (const char* other : {"08/000720", "08/001500"})
        EXPECT_LT(harness.distance(query, map), std::min(harness.distance(query, scan(other)),
                                                         harness.distance(scan(other), map)));
}

INSTANTIATE_TEST_SUITE_P(Methods, LocalFeatureBaseline, testing::Values("lidar-orb", "bv-sift"),
                         [](const auto& test) {
                             return test.param.substr(test.param.find('-') + 1);
                         });

}  // namespace
}  // namespace loopscope::test
