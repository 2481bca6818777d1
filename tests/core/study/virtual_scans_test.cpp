#include <set>

#include "core/io/scans/cloud_pieces.h"
#include "core/site/viewpoints.h"
#include "core/site/virtual_scan.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// Points every 0.1 m over a rectangle with these two sides.
Cloud sheet(const Eigen::Vector3f& corner, const Eigen::Vector3f& one,
            const Eigen::Vector3f& other) {
    Cloud points;
    for (int i = 0; i < 10 * one.norm(); ++i) {
        for (int j = 0; j < 10 * other.norm(); ++j) {
            const Eigen::Vector3f place =
                corner + 0.1F * (i * one.normalized() + j * other.normalized());
            points.push_back({place.x(), place.y(), place.z(), 7});
        }
    }
    return points;
}

TiledCloud tiled(const Cloud& points, std::size_t max_points = TiledCloud::kMaxPoints) {
    TiledCloud cloud(max_points);
    cloud.add(points, Job());
    cloud.finish(Job());
    return cloud;
}

/// A yard of 40 m with walls across it at x = 8 and x = 14.
Cloud yard() {
    return joined(sheet({-20, -20, 0}, {40, 0, 0}, {0, 40, 0}),
                  joined(sheet({8, -20, 0}, {0, 40, 0}, {0, 0, 4}),
                         sheet({14, -5, 0}, {0, 10, 0}, {0, 0, 4})));
}

TEST(TiledCloud, EachLevelHasOnePointOfEachOfItsVoxels) {
    const TiledCloud cloud = tiled(random_structure(3));
    for (int level = 0; level < Tile::kLevels; ++level) {
        const auto voxel_of = [side_m = Tile::voxel_m(level)](const Point& point) {
            return std::array{std::floor(point.x / side_m), std::floor(point.y / side_m),
                              std::floor(point.z / side_m)};
        };
        std::set<std::array<float, 3>> expected;
        for (const Point& point : random_structure(3)) expected.insert(voxel_of(point));
        std::multiset<std::array<float, 3>> kept;
        for (const Tile& tile : cloud.tiles()) {
            for (const TilePoint& point : std::span(tile.points).first(tile.level_ends[level]))
                kept.insert(voxel_of(tile.unpacked(point)));
        }
        EXPECT_TRUE(std::ranges::equal(kept, expected)) << "level " << level;
    }
}

TEST(TiledCloud, ItsVoxelsDoubleUntilItFitsItsBudget) {
    EXPECT_THAT(tiled(yard(), 20'000).size(),
                testing::AllOf(testing::Le(20'000), testing::Gt(5000)));
}

TEST(VirtualScan, HasTheSensorsRangeAndViewAndAWallHidesWhatIsBehindIt) {
    const SensorView view{.range_m = 15, .low_deg = -15, .high_deg = 15, .view_deg = 90};
    const Pose T_cloud_sensor = Eigen::Translation3d(1, 2, 1.5) * to_pose({0, 0, 30});
    const Cloud scan = cut_virtual_scan(tiled(yard()), view, T_cloud_sensor);
    for (const Point& point : scan) {
        const Eigen::Vector3d place(point.x, point.y, point.z);
        ASSERT_LE(place.norm(), 15);
        ASSERT_LE(std::abs(to_degrees(std::asin(place.z() / place.norm()))), 15.01);
        ASSERT_LE(std::abs(point.y), point.x + 1e-3);
        ASSERT_EQ(point.intensity, 7);
    }
    const auto on_wall_at = [&](float x_m, const Cloud& points) {
        return std::ranges::count_if(transformed(points, T_cloud_sensor), [&](const Point& point) {
            return std::abs(point.x - x_m) < 0.02 && point.z > 0.2;
        });
    };
    Cloud open_yard = yard();
    std::erase_if(open_yard, [](const Point& point) { return point.x == 8; });
    EXPECT_GT(on_wall_at(8, scan), 500);
    // A few rays slip between the near wall's points.
    EXPECT_LT(5 * on_wall_at(14, scan),
              on_wall_at(14, cut_virtual_scan(tiled(open_yard), view, T_cloud_sensor)));
}

TEST(Viewpoints, StandOnEachStoreyAndNotOnACar) {
    Cloud site = joined(yard(), sheet({-20, -20, 3}, {12, 0, 0}, {0, 12, 0}));
    site = joined(site, sheet({0, 0, 1.5F}, {4, 0, 0}, {0, 2, 0}));
    site = joined(site, sheet({-20, -20, 0}, {12, 0, 0}, {0, 0, 6}));
    Job job;
    std::map<long, int> at_height;
    for (const Pose& pose : find_viewpoints(tiled(site), {.height_m = 1}, job))
        ++at_height[std::lround(10 * pose(2, 3))];
    EXPECT_THAT(at_height, testing::ElementsAre(testing::Pair(10, 100), testing::Pair(40, 9)));
}

TEST(Viewpoints, LieRoundTheStructureWhereTheGroundWasRemoved) {
    Job job;
    const std::vector<Pose> poses = find_viewpoints(tiled(sheet({0, 0, 5}, {0, 20, 0}, {0, 0, 4})),
                                                    {.height_m = 1, .view_deg = 90}, job);
    EXPECT_EQ(poses.size(), 5 * 9 * 8) << "five rows of nine places, each with eight headings";
    for (const Pose& pose : poses) ASSERT_NEAR(pose(2, 3), 6, 1e-6);
}

TEST(CloudPieces, AreTheWholeFileInEachEncoding) {
    const Scratch scratch;
    const Cloud cloud = sheet({1, 1, 1}, {80, 0, 0}, {0, 80, 0});
    for (const auto& [encoding, format] : std::map<std::string, std::string>{{"pcd", "pcd"},
                                                                             {"pcd-ascii", "pcd"},
                                                                             {"ply", "ply"},
                                                                             {"ply-ascii", "ply"},
                                                                             {"las", "las"}}) {
        const std::string bytes =
            format == "las" ? las_bytes(cloud, 1, {0, 0, 0}) : scan_bytes(cloud, encoding);
        Cloud read;
        int pieces = 0;
        const PieceSink sink = [&](const Cloud& piece, double /*share*/) {
            read.insert(read.end(), piece.begin(), piece.end());
            return ++pieces > 0;
        };
        read_cloud_pieces({scratch.write("map." + format, bytes)}, format, sink);
        EXPECT_EQ(pieces > 1, encoding != "ply-ascii")
            << encoding << "; text with faces is read whole";
        EXPECT_TRUE(std::ranges::equal(read, cloud, [](const Point& one, const Point& other) {
            return std::hypot(one.x - other.x, one.y - other.y) < 0.01;
        })) << encoding;
        const fs::path cut = scratch.write("cut." + format, bytes.substr(0, bytes.size() / 2));
        EXPECT_THAT(error_of([&] { read_cloud_pieces({cut}, format, sink); }),
                    mentions("cut." + format, "cut off"));
    }
}

TEST(CloudPieces, AHeaderMayPromiseMorePointsThanAScanHas) {
    const Scratch scratch;
    const ByteFile file(scratch.write(
        "map.pcd", "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 5000000000\nDATA binary\n"));
    EXPECT_EQ(records_of_pcd(file).value().points, 5'000'000'000);
}

}  // namespace
}  // namespace loopscope::test
