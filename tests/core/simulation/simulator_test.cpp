#include "core/simulation/simulator.h"

#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/simulation/random_town.h"
#include "core/simulation/sample.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Simulator simulator_of(const Scene& scene, const DrivePlan& plan, const std::string& sensor = "") {
    return {scene, plan, scene.sensor(sensor)};
}

TEST(RayCaster, MeasuresTheRangeToABox) {
    Mesh mesh;
    mesh.add_block(Pose::Identity(), {10, 0, -1}, {2, 2, 2}, 0.5F);
    const std::vector<Eigen::Vector3f> rays = {{0, -1, 0}, {0, 1, 0}, {0, -1, 0}};
    std::vector<RayHit> hits = {{50}, {50}, {5}};
    RayCaster(mesh).cast(to_pose({2, 0.3, 90}), rays, hits);
    EXPECT_NEAR(hits[0].range_m, 7, 1e-4);
    EXPECT_NEAR(hits[0].intensity, 0.5, 1e-4);
    EXPECT_LT(hits[1].intensity, 0);  // it points away
    EXPECT_LT(hits[2].intensity, 0);  // it is too short
}

TEST(Simulator, IsRepeatableAndFollowsItsSeed) {
    const Scene scene = parse_scene(kBlockScene, "block.toml");
    DrivePlan plan = scene.drive("lap");
    const Cloud first = simulator_of(scene, plan).scan(7);
    EXPECT_TRUE(as_kitti_bin(simulator_of(scene, plan).scan(7)) == as_kitti_bin(first));
    plan.seed = 9;
    EXPECT_FALSE(as_kitti_bin(simulator_of(scene, plan).scan(7)) == as_kitti_bin(first));
}

TEST(Simulator, ItsLowestReturnsLieOnTheTerrainUnderItsPoses) {
    const Scene scene = sample_scene();
    const Simulator simulator = simulator_of(scene, scene.drive(""));
    std::vector<double> heights_m;
    for (const Point& point : transformed(simulator.scan(100), simulator.poses()[100])) {
        heights_m.push_back(point.z - scene.terrain.height_m({point.x, point.y}));
    }
    EXPECT_GT(std::ranges::min(heights_m), -0.05);
    EXPECT_GT(std::ranges::count_if(heights_m, [](double height_m) { return height_m < 0.05; }),
              heights_m.size() / 3);
}

TEST(Simulator, EachSampleSensorHasItsBeamsAndView) {
    const Scene scene = sample_scene();
    for (const auto& [name, beams, view_deg] : {std::tuple("16-beam", 16, 360),
                                                {"32-beam", 32, 360},
                                                {"64-beam", 64, 360},
                                                {"narrow-view", 96, 70}}) {
        std::vector<double> elevations_deg;
        double widest_deg = 0;
        for (const Point& point : simulator_of(scene, scene.drive(""), name).scan(25)) {
            elevations_deg.push_back(to_degrees(std::atan2(point.z, std::hypot(point.x, point.y))));
            widest_deg = std::max(widest_deg, std::abs(to_degrees(std::atan2(point.y, point.x))));
        }
        std::ranges::sort(elevations_deg);
        const auto repeats =
            std::ranges::unique(elevations_deg, [](double a, double b) { return b - a < 0.01; });
        EXPECT_EQ(repeats.begin() - elevations_deg.begin(), beams) << name;
        EXPECT_NEAR(2 * widest_deg, view_deg, 1) << name;
    }
}

TEST(Simulator, WhatItWritesReadsBackWithDriftingOdometry) {
    const Scratch scratch;
    const Drive drive = read_drive({write_block_drive(scratch / "drive")});
    const Scene scene = parse_scene(kBlockScene, "block.toml");
    const Simulator simulator = simulator_of(scene, scene.drive("lap"));
    EXPECT_TRUE(drive.simulated);
    EXPECT_THAT(drive.warnings, testing::IsEmpty());
    ASSERT_EQ(drive.ground_truth.poses.size(), simulator.poses().size());
    EXPECT_TRUE(drive.ground_truth.poses.back().isApprox(simulator.poses().back(), 1e-8));
    EXPECT_TRUE(as_kitti_bin(read_scan(drive.scans[3]).cloud) == as_kitti_bin(simulator.scan(3)));
    const double drift_deg =
        to_planar(drive.ground_truth.poses.back().inverse() * drive.odometry.back()).yaw_deg;
    EXPECT_NEAR(drift_deg, 20 * path_length_m(drive.ground_truth.poses) / 1000, 0.6);
}

TEST(Scene, MistakesAreRefusedWithTheirLine) {
    const auto error = [](const std::string& from, const std::string& to) {
        std::string text = kBlockScene;
        return error_of(
            [&] { parse_scene(text.replace(text.find(from), from.size(), to), "my.toml"); });
    };
    EXPECT_THAT(error("\"shops\"", "\"castles\""), mentions("my.toml, line 3", "houses"));
    EXPECT_THAT(error("beams", "beems"), mentions("line 11", "Did you mean beams"));
    EXPECT_THAT(error("beams = 24", "beams = 1e9"), mentions("line 11", "1 to 256"));
    EXPECT_THAT(error("sensor = \"small\"", "sensor = \"big\""), mentions("no sensor", "small"));
    EXPECT_THAT(error("[70, 0, 1]", "[0, 0, 1]"), mentions("within 1 m"));
    EXPECT_THAT(error("street", "format_version = 2\nstreet"), mentions("version 2", "Update"));
}

TEST(Sample, HasEveryKindOfRevisitAndOfFailure) {
    Job job;
    Project project{{kSampleName}};
    project.user_config.choose_method("fresco");
    const auto study = open_study(project, job);
    const loopscope::ResolvedConfig config = study->resolve(project.user_config);
    const Result result = study->run_for_scores(config, job);
    const Threshold threshold = operating_threshold(result, config);
    const auto count = [&](Outcome outcome, const std::function<bool(const Loop&)>& is_of_kind) {
        return std::ranges::count_if(result.loops, [&](const Loop& loop) {
            return outcome_of(loop, threshold) == outcome && is_of_kind(loop);
        });
    };
    const auto turned_by = [](double degrees) {
        return [=](const Loop& loop) {
            return std::abs(std::abs(loop.reference_yaw_deg) - degrees) < 10;
        };
    };
    const auto on_the_route = [](double from_m, double to_m) {
        return
            [=](const Loop& loop) { return loop.query * 2.1 > from_m && loop.query * 2.1 < to_m; };
    };
    EXPECT_TRUE(study->is_simulated());
    EXPECT_NEAR(path_length_m(study->drive().ground_truth.poses), 1500, 50);
    EXPECT_GT(count(Outcome::true_loop, turned_by(0)), 30);
    EXPECT_GT(count(Outcome::true_loop, turned_by(180)), 30);
    EXPECT_GT(count(Outcome::true_loop, turned_by(90)), 0);
    EXPECT_GT(count(Outcome::false_loop, on_the_route(440, 570)), 3) << "the twin estate";
    EXPECT_GT(count(Outcome::missed, on_the_route(1225, 1280)), 10) << "the bus";
}

TEST(RandomWorlds, AreOfSeveralKindsAndEachShowsStructure) {
    int indoors = 0;
    std::set<Frontage> kinds;
    for (int number = 0; number < 6; ++number) {
        const Scene scene = random_world(1, number);
        for (const Street& street : scene.streets) kinds.insert(street.left);
        indoors += scene.ceiling_m > 0 ? 1 : 0;
        const Simulator simulator(scene, scene.drives.at(1), scene.sensors.at(0));
        EXPECT_GT(std::ranges::count_if(simulator.scan(simulator.poses().size() / 2),
                                        [](const Point& point) { return point.z > 0; }),
                  100)
            << number;
    }
    EXPECT_EQ(indoors, 1);
    EXPECT_THAT(kinds, testing::IsSupersetOf(
                           {Frontage::campus, Frontage::woods, Frontage::houses, Frontage::rooms}));
}

}  // namespace
}  // namespace loopscope::test
