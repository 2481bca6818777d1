#include <fmt/format.h>
#include <sstream>

#include "core/base/random.h"
#include "core/evaluation/trajectory_error.h"
#include "core/export/grid_file.h"
#include "core/io/drives/scan.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/simulation/drive_writer.h"
#include "core/simulation/sample.h"
#include "core/study/correction.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// A robot with a 2-D LiDAR and wheels, whose true poses the Study does not get.
class PlanarDrive : public testing::Test {
protected:
    PlanarDrive() {
        const Drive written = read_drive({write_block_drive(scratch / "simulated", "planar")});
        truth = written.ground_truth.poses;
        wheels = written.odometry;
        for (std::size_t scan = 0; scan < truth.size(); ++scan)
            scans.push_back(read_scan(written, scan).cloud);
    }

    void open() {
        std::string rows;
        for (std::size_t scan = 0; scan < scans.size(); ++scan) {
            scratch.write(fmt::format("drive/{:04}.bin", scan), as_kitti_bin(scans[scan]));
            rows += to_kitti_row(wheels[scan]);
        }
        scratch.write("drive/odometry.txt", rows);
        study = open_study({.drive = {scratch / "drive"}}, job);
    }

    /// Expects that the loops are right, and gives the corrected trajectory.
    std::vector<Pose> close_loops(std::size_t min_loops) {
        open();
        const Result result = study->run(study->resolve({}), job);
        const std::vector<GraphEdge> loops = confirmed_edges(*study, result, threshold_of(result));
        EXPECT_GE(loops.size(), min_loops);
        for (const GraphEdge& loop : loops) {
            const PoseError error =
                pose_error(loop.T_from_to, truth[loop.from].inverse() * truth[loop.to]);
            EXPECT_LT(error.translation_m, 0.5) << loop.to << " to " << loop.from;
        }
        return correct_odometry(*study, loops, {}, job, result.drift).poses;
    }

    Scratch scratch;
    std::vector<Cloud> scans;
    std::vector<Pose> truth;
    std::vector<Pose> wheels;
    std::shared_ptr<Study> study;
    Job job;
};

TEST_F(PlanarDrive, ClosesWithNoOptionAndStaysInItsPlane) {
    ASSERT_GT(trajectory_error_m(wheels, truth), 2);
    const std::vector<Pose> poses = close_loops(100);
    EXPECT_LT(trajectory_error_m(poses, truth), 0.15);
    for (const Pose& pose : poses) ASSERT_NEAR(pose(2, 3), poses[0](2, 3), 0.01);
    EXPECT_THAT(study->drive().warnings, testing::ElementsAre(mentions("2 % long", "3 % too far")));
}

TEST_F(PlanarDrive, ClosesAmongPassersByAndWithFewNoisyRays) {
    Random random(1);
    for (Cloud& scan : scans) {
        std::erase_if(scan, [&](const Point&) { return random.chance(0.4); });
        for (Point& point : scan) {
            const auto factor = static_cast<float>(random.chance(0.05) ? random.uniform(0.1, 1)
                                                                       : 1 + random.noise(0.01));
            point = {factor * point.x, factor * point.y, 0, 0};
        }
    }
    EXPECT_LT(trajectory_error_m(close_loops(50), truth), 0.3);
}

TEST_F(PlanarDrive, ATurnOnTheSpotGivesKeyframes) {
    scans.resize(60);
    wheels.resize(60);
    for (int step = 1; step <= 18; ++step) {
        scans.push_back(seen_from({.yaw_deg = 10}, scans.back()));
        wheels.push_back(wheels.back() * to_pose({.yaw_deg = 10}));
    }
    open();
    const Result result = study->run(study->resolve({}), job);
    EXPECT_GE(std::ranges::count_if(result.loops, [](const Loop& loop) { return loop.query > 60; }),
              4);
}

TEST_F(PlanarDrive, AMethodThatNeedsHeightSaysSo) {
    open();
    const auto says_so = testing::Contains(mentions("no height"));
    EXPECT_THAT(study->resolve(user_config_of("lidar-iris", "auto", {})).warnings, says_so);
    EXPECT_THAT(study->resolve(user_config_of("ring", "auto", {})).warnings, testing::Not(says_so));
}

TEST_F(PlanarDrive, ItsGridHasWallsWhereRaysEndAndFreeSpaceWhereItDrove) {
    open();
    write_occupancy_grid(scratch / "a: map.yaml", *study, truth, job);
    std::istringstream image(read_file(scratch / "a: map.pgm"));
    std::string magic;
    int columns = 0;
    int rows = 0;
    int white = 0;
    image >> magic >> columns >> rows >> white;
    const std::string pixels = image.str().substr(static_cast<std::size_t>(image.tellg()) + 1);
    ASSERT_EQ(pixels.size(), columns * rows);

    const std::string yaml = read_file(scratch / "a: map.yaml");
    ASSERT_THAT(yaml, mentions("image: \"a: map.pgm\"\n", "resolution: 0.05\n"));
    std::istringstream origin(yaml.substr(yaml.find('[') + 1));
    Eigen::Vector2d corner;
    char comma = 0;
    origin >> corner.x() >> comma >> corner.y();
    // The map server takes the origin for the image's lower left corner.
    const auto grey_at = [&](double x, double y) {
        const auto column = static_cast<int>((x - corner.x()) / 0.05);
        const int row = rows - 1 - static_cast<int>((y - corner.y()) / 0.05);
        return static_cast<unsigned char>(pixels.at(row * columns + column));
    };
    for (const Pose& pose : truth) ASSERT_EQ(grey_at(pose(0, 3), pose(1, 3)), 254);
    const Cloud walls = transformed(scans[100], truth[100]);
    EXPECT_GT(std::ranges::count_if(
                  walls, [&](const Point& point) { return grey_at(point.x, point.y) == 0; }),
              walls.size() * 2 / 3);
    EXPECT_EQ(grey_at(corner.x(), corner.y()), 205);
    EXPECT_THAT(error_of<UsageError>([&] { require_grid_export("map.png", *study); }),
                mentions(".yaml"));
}

TEST(PlanarSample, ItsRevisitsInReverseAreFound) {
    const Scratch scratch;
    const Scene scene = sample_scene("planar");
    const DrivePlan& plan = scene.drive("planar");
    Job job;
    write_drive(Simulator(scene, plan, scene.sensor(plan.sensor)), scratch / "drive", job);
    const auto study = open_study({.drive = {scratch / "drive"}}, job);
    EXPECT_GT(study->run_for_scores(study->resolve({}), job).metrics.best_f1.f1(), 0.9);
}

}  // namespace
}  // namespace loopscope::test
