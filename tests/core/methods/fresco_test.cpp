#include <gmock/gmock.h>

#include <complex>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "core/methods/fresco/descriptor.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

const fresco::Signature& signature_of(const DescriptorPointer& descriptor) {
    return static_cast<const fresco::Signature&>(*descriptor);
}

class FrescoInvariance : public testing::TestWithParam<std::string> {
protected:
    /// Random motions of one cloud must stay far nearer to it than another place is, keep its key
    /// nearest, and give the yaw up to a half turn.
    static void expect_invariance(const MethodHarness& harness, const Cloud& place,
                                  const Cloud& elsewhere, double most_m) {
        const DescriptorPointer original = harness.describe(place);
        const DescriptorPointer other = harness.describe(elsewhere);
        const auto index = harness.method().make_index();
        index->add(other);
        index->add(original);
        const double unrelated = harness.method().compare(*other, *original, nullptr).rank_by;

        Random random(7);
        for (int trial = 0; trial < 25; ++trial) {
            const Pose2 motion{random.uniform(-most_m, most_m), random.uniform(-most_m, most_m),
                               random.uniform(0, 360)};
            SCOPED_TRACE(testing::Message()
                         << motion.x << " m, " << motion.y << " m, " << motion.yaw_deg << "°");
            const DescriptorPointer moved = harness.describe(seen_from(motion, place));
            const Comparison comparison = harness.method().compare(*moved, *original, nullptr);
            EXPECT_LT(comparison.rank_by, 0.6 * unrelated);
            EXPECT_LE(std::abs(std::remainder(comparison.yaw_deg - motion.yaw_deg, 180)), 3);
            EXPECT_EQ(index->shortlist(*moved, 1, 2).at(0).entry, 1);
        }
    }
};

TEST_P(FrescoInvariance, HoldsUnderRandomTranslationAndRotation) {
    const MethodHarness harness("fresco", GetParam(), random_structure(1),
                                {"ground.removal=none", "fresco.range_m=40"});
    expect_invariance(harness, random_structure(1), random_structure(2), 10);
}

TEST_P(FrescoInvariance, HoldsForARealScan) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud scan = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    const ParameterValues settings = MethodHarness("fresco", GetParam(), scan).settings();
    // The ground goes first, since line fitting needs the sensor at the centre of its rings.
    const auto structure_of = [&](const Cloud& cloud) {
        const PreparedScan prepared = prepare_scan(cloud, settings);
        return Cloud(prepared.structure().begin(), prepared.structure().end());
    };
    expect_invariance(MethodHarness("fresco", GetParam(), scan, {"ground.removal=none"}),
                      structure_of(scan),
                      structure_of(read_scan(real_data("kitti-scans/00/000000.bin")).cloud), 10);
}

INSTANTIATE_TEST_SUITE_P(Presets, FrescoInvariance, testing::Values("paper", "auto"),
                         [](const auto& test) { return test.param; });

TEST(Fresco, AShiftByWholeCellsChangesNothing) {
    const MethodHarness harness("fresco", "paper", random_structure(1),
                                {"ground.removal=none", "fresco.fft_size=224"});
    Cloud snapped = random_structure(1);
    for (Point& point : snapped)
        point = {std::floor(point.x) + 0.5F, std::floor(point.y) + 0.5F, point.z};
    EXPECT_LT(harness.distance(seen_from({17, -9, 0}, snapped), snapped), 1e-5);
}

TEST(Fresco, TwoPolesGiveTheSpectrumAndKeyOfTheEquations) {
    // Poles 5 m and 3 m tall, 4 cells apart along x, in a BEV of 32 cells.
    const Cloud poles = {{0.5F, 0.5F, 3}, {4.5F, 0.5F, 1}, {4.5F, 0.5F, -1}};
    const MethodHarness harness("fresco", "paper", poles,
                                {"ground.removal=none", "fresco.range_m=16", "fresco.bev_size=32",
                                 "fresco.crop=8", "fresco.rings=9", "fresco.smoothing=0"});
    const DescriptorPointer descriptor = harness.describe(poles);
    const Image& polar = signature_of(descriptor).polar;
    Image whole_turn(9, 120);
    whole_turn << polar, polar;
    for (int u = 0; u < 9; ++u) {
        EXPECT_NEAR(polar(u, 0),
                    std::log(4 * std::abs(5.0 + std::polar(3.0, 2 * kPi * u * 4 / 32))), 1e-4);
        EXPECT_NEAR(polar(u, 30), std::log(4 * 8.0), 1e-4);  // along y the two are in phase
        const float mean = whole_turn.row(u).mean();
        const float deviation = std::sqrt((whole_turn.row(u) - mean).square().sum() / 119);
        EXPECT_NEAR(signature_of(descriptor).key[u], mean / polar.mean(), 1e-5);
        EXPECT_NEAR(signature_of(descriptor).key[9 + u], deviation / polar.mean(), 1e-5);
    }
}

TEST(Fresco, TheRowCosineRaisesTheDistanceButDoesNotRank) {
    const auto compare = [](const std::string& weight) {
        const MethodHarness harness("fresco", "paper", random_structure(1),
                                    {"ground.removal=none", "fresco.cosine_weight=" + weight});
        return harness.inspect(random_structure(1), random_structure(2)).comparison;
    };
    EXPECT_EQ(compare("0").distance, compare("0").rank_by);
    EXPECT_EQ(compare("2000").rank_by, compare("0").rank_by);
    EXPECT_NEAR(compare("2000").distance, 2 * compare("1000").distance, 1e-9);
}

TEST(Fresco, ThePoseTellsAYawFromItsHalfTurnTwin) {
    for (const char* preset : {"paper", "auto"}) {
        const MethodHarness harness("fresco", preset, random_structure(1), {"ground.removal=none"});
        for (const double yaw_deg : {39.0, 219.0, 0.0, 180.0}) {
            const Pose2 truth{1.5, -1, yaw_deg};
            const PoseError error =
                harness.error(seen_from(truth, random_structure(1)), random_structure(1), truth);
            EXPECT_LT(error.translation_m, 0.3) << preset << ' ' << yaw_deg;
            EXPECT_LT(error.rotation_deg, 1) << preset << ' ' << yaw_deg;
        }
    }
}

TEST(Fresco, AlignsTheRealReverseLoop) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    const Cloud map = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    for (const char* preset : {"paper", "auto"}) {
        const PoseError error =
            MethodHarness("fresco", preset, map).error(query, map, {-1.80, -1.70, -148.6});
        EXPECT_LT(error.translation_m, 0.5) << preset;
        EXPECT_LT(error.rotation_deg, 1) << preset;
    }
}

}  // namespace
}  // namespace loopscope::test
