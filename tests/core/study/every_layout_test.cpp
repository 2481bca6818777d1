#include <algorithm>

#include "core/io/drives/scan.h"
#include "core/io/png.h"
#include "core/io/poses/g2o.h"
#include "core/io/scans/readers.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/simulation/simulator.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// The query, its match and the yaw between them, for each true loop.
std::vector<std::tuple<int, int, double>> loops_in(Drive drive) {
    Job job;
    Study study(std::move(drive), std::nullopt, {}, job);
    UserConfig user_config;
    std::vector<std::tuple<int, int, double>> loops;
    user_config.overrides.set(kConsistency, false);  // It has no say in the outcomes.
    const Result result = study.run(study.resolve(user_config), job);
    for (const Loop& loop : result.loops) {
        if (outcome_of(loop, threshold_of(result)) == Outcome::true_loop)
            loops.emplace_back(loop.query, loop.match, to_planar(loop.pose->T_match_query).yaw_deg);
    }
    return loops;
}

void expect_same_loops(const std::vector<std::tuple<int, int, double>>& found,
                       const std::vector<std::tuple<int, int, double>>& expected,
                       double within_deg = 0.2) {
    ASSERT_GT(expected.size(), 15);
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
        const auto [query, match, yaw_deg] = expected[i];
        EXPECT_THAT(found[i],
                    testing::FieldsAre(query, match, testing::DoubleNear(yaw_deg, within_deg)));
    }
}

TEST(HdlGraphSlam, AnAuditOfItsOwnGraphGoesByVertexIds) {
    const Scratch scratch;
    const DriveSource source = write_layout(plain_lap(), "hdl-graph-slam", scratch.path());
    // Scan n is vertex n + 2, and vertex 0 is the anchor.
    const fs::path graph = scratch.write(
        "graph.g2o", to_g2o({}, {{102, 10, Pose::Identity()}, {50, 0, Pose::Identity()}}));
    Job job;
    Study study(read_drive(source), std::nullopt, {}, job);
    UserConfig user_config;
    user_config.overrides.set(kAuditFile, graph.string());
    const Result result = study.run(study.resolve(user_config), job);
    ASSERT_EQ(result.loops.size(), 1);
    EXPECT_EQ(std::pair(result.loops[0].query, result.loops[0].match), std::pair(100, 8));
}

/// A scan of the HDL-32E as its raw image: intensities, ranges in 2 mm steps, and the azimuth of
/// each firing.
std::string oxford_image(const Cloud& cloud, const Sensor& sensor) {
    std::vector<Rgb> pixels(static_cast<std::size_t>(kOxfordImageRows) * sensor.columns);
    const auto put = [&](int row, int firing, long value, int bytes) {
        for (int i = 0; i < bytes; ++i) {
            const auto byte = static_cast<std::uint8_t>(value >> 8 * i);
            pixels[(row + i) * sensor.columns + firing] = {byte, byte, byte};
        }
    };
    for (const Point& point : cloud) {
        const double range_m = std::hypot(point.x, point.y, point.z);
        const double below_top = (sensor.highest_deg - to_degrees(std::asin(point.z / range_m))) /
                                 (sensor.highest_deg - sensor.lowest_deg);
        const auto beam = static_cast<int>(std::lround(31 * below_top));
        const auto firing =
            static_cast<int>((std::atan2(point.y, point.x) / (2 * kPi) + 0.5) * sensor.columns);
        put(beam, firing, std::lround(255 * point.intensity), 1);
        put(32 + 2 * beam, firing, std::lround(range_m / 0.002), 2);
        put(96, firing, std::lround(100 * (180 + to_degrees(std::atan2(point.x, point.y)))), 2);
    }
    return to_png(pixels, sensor.columns);
}

/// An image holds only that sensor's own beams, so this lap is cast with them.
TEST(OxfordImages, GiveTheLoopsThatItsBinariesGive) {
    const Scratch scratch;
    const Scene scene = parse_scene(kBlockScene, "block.toml");
    Sensor sensor = scene.sensor("small");
    std::tie(sensor.beams, sensor.lowest_deg, sensor.highest_deg) =
        std::tuple(32, to_degrees(-0.5353), to_degrees(0.1862));
    const Simulator simulator(scene, scene.drive("lap"), sensor);
    const Pose T_base_beams(Eigen::Translation3d(0, 0, 0.090805));
    PlainDrive lap{.poses = simulator.poses()};
    for (std::size_t scan = 0; scan < lap.poses.size(); ++scan)
        lap.scans.push_back(transformed(simulator.scan(scan), T_base_beams));
    const DriveSource source = write_layout(lap, "oxford-left", scratch.path());
    const auto expected = loops_in(read_drive(source));

    fs::remove_all(scratch / "velodyne_left");
    for (std::size_t scan = 0; scan < lap.poses.size(); ++scan)
        scratch.write(fmt::format("velodyne_left/{}.png", stamp_of_scan(scan) / 1000),
                      oxford_image(simulator.scan(scan), sensor));
    expect_same_loops(loops_in(read_drive(source)), expected,
                      0.5);  // ranges and azimuths are rounded
}

class EveryLayout : public testing::TestWithParam<std::string> {};

TEST_P(EveryLayout, GivesTheSameScansPosesAndLoops) {
    const Scratch scratch;
    const PlainDrive& plain = plain_lap();
    const Drive drive = read_drive(write_layout(plain, GetParam(), scratch / "mon trajet été"));
    EXPECT_THAT(GetParam(), testing::StartsWith(drive.format));
    ASSERT_EQ(drive.scans.size(), plain.scans.size());
    ASSERT_EQ(drive.ground_truth.poses.size(), plain.scans.size());
    for (std::size_t scan = 0; scan < plain.scans.size(); scan += 13) {
        const Cloud cloud = read_scan(drive, scan).cloud;
        ASSERT_EQ(cloud.size(), plain.scans[scan].size());
        const auto as_matrix = [](const Cloud& points) {
            return Eigen::Map<const Eigen::Matrix4Xf>(&points[0].x, 4, std::ssize(points));
        };
        const bool is_submap = drive.format == "pointnetvlad";  // with no intensity and no heading
        EXPECT_LT((as_matrix(cloud) - as_matrix(plain.scans[scan]))
                      .topRows(is_submap ? 3 : 4)
                      .cwiseAbs()
                      .maxCoeff(),
                  1e-4);
        const Eigen::Vector3d way = drive.ground_truth.poses[scan].translation() -
                                    drive.ground_truth.poses[0].translation();
        EXPECT_LT((way - (plain.poses[scan].translation() - plain.poses[0].translation())).norm(),
                  1e-4);
        EXPECT_TRUE(is_submap || drive.ground_truth.poses[scan].linear().isApprox(
                                     plain.poses[scan].linear(), 1e-6));
    }

    expect_same_loops(loops_in(drive),
                      loops_in(read_drive(write_layout(plain, "slam-dump", scratch / "plain"))));
}

INSTANTIATE_TEST_SUITE_P(OneDrive, EveryLayout, testing::ValuesIn(kWrittenLayouts),
                         [](const auto& one) {
                             std::string name = one.param;
                             std::ranges::replace(name, '-', '_');
                             return name;
                         });

}  // namespace
}  // namespace loopscope::test
