#include <gmock/gmock.h>

#include <cstring>
#include <set>

#include "core/base/files.h"
#include "core/io/scans/kitti_bin.h"
#include "core/preprocess/line_fit_ground.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/scan_profile.h"
#include "core/preprocess/voxels.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

Pose leaning(double degrees) {
    return Pose(Eigen::AngleAxisd(to_radians(degrees), Eigen::Vector3d(1, 2, 0).normalized()));
}

ParameterValues auto_settings(const Cloud& cloud) {
    ParameterValues settings;
    for (const PresetChoice& choice :
         choose_preprocessing(make_profile({measure_scan(cloud, true)}))) {
        settings.set(*choice.parameter, choice.value);
    }
    return settings;
}

/// In the test scenes, ground points have the intensity −1.
std::ptrdiff_t ground_points_in(std::span<const Point> points) {
    return std::ranges::count(points, -1.0F, &Point::intensity);
}

TEST(LineFitGround, FollowsASlopeThatAHeightCutCannot) {
    const Cloud ground = flat_ground(1.8F);
    const Cloud scene = transformed(joined(ground, random_structure(1)), leaning(3));
    const PreparedScan by_lines = prepare_scan(scene, {});
    EXPECT_GT(ground_points_in(by_lines.ground()), 0.99 * static_cast<double>(ground.size()));
    EXPECT_EQ(ground_points_in(by_lines.ground()), by_lines.ground().size());

    const PreparedScan by_height =
        prepare_scan(scene, ParameterValues().set(kGroundRemoval, "height"));
    EXPECT_GT(ground_points_in(by_height.structure()), ground.size() / 5);
}

TEST(LineFitGround, IgnoresAFlatRoofAndAllBeyondItsRange) {
    EXPECT_THAT(line_fit_ground(flat_ground(0.5F), {}), testing::Each(0));
    const PreparedScan scan =
        prepare_scan(flat_ground(1.8F), ParameterValues().set(kGroundRange, 20.2));
    EXPECT_EQ(scan.ground().size(), 35 * 720);  // the rings from 3 m to 20 m
}

TEST(LineFitGround, AgreesWithSemanticKitti) {
    SKIP_WITHOUT_REAL_DATA();
    const std::set<int> ground_classes = {40, 44, 48, 49, 60, 72};
    for (const std::string name : {"kitti-scans/08/000720", "kitti-scans/08/001500"}) {
        const Cloud cloud = read_kitti_bin({real_data(name + ".bin")});
        const std::string labels = read_file(real_data(name + ".label"));
        for (const ParameterValues& settings : {ParameterValues(), auto_settings(cloud)}) {
            const auto found = line_fit_ground(cloud, settings);
            double both = 0, called = 0, labelled = 0;
            for (std::size_t i = 0; i < cloud.size(); ++i) {
                if (std::hypot(cloud[i].x, cloud[i].y) >= settings[kGroundRange]) continue;
                std::uint16_t label = 0;
                std::memcpy(&label, &labels.at(4 * i), sizeof label);
                const bool is_ground = ground_classes.contains(label);
                both += is_ground && found[i] != 0;
                called += found[i];
                labelled += is_ground;
            }
            std::cout << name << (settings == ParameterValues() ? " paper" : " auto")
                      << ": precision " << both / called << ", recall " << both / labelled << '\n';
            EXPECT_GE(both / called, 0.9);
            EXPECT_GE(both / labelled, 0.9);
        }
    }
}

TEST(Levelling, PutsTiltedGroundLevelAtTheSensorHeight) {
    const Cloud scene = transformed(joined(flat_ground(1.8F), random_structure(2)), leaning(12));
    const PreparedScan scan =
        prepare_scan(scene, ParameterValues().set(kLevelling, "ground").set(kSensorHeight, 1.0));
    ASSERT_GT(scan.ground().size(), 50'000);
    for (const Point& point : scan.ground()) ASSERT_NEAR(point.z, -1, 0.01);
}

TEST(Profile, MeasuresHeightTiltAndReach) {
    const Cloud scene = transformed(joined(flat_ground(1.8F), random_structure(3)), leaning(6));
    const ScanProfile profile = make_profile({measure_scan(scene, true)});
    EXPECT_TRUE(profile.has_ground);
    EXPECT_NEAR(profile.sensor_height_m, 1.8, 0.01);
    EXPECT_NEAR(profile.tilt_deg, 6, 0.05);
    EXPECT_NEAR(profile.reach_m, 21, 4);  // the walls', not the ground's 40 m
    EXPECT_EQ(auto_settings(scene)[kLevelling], "ground");
}

TEST(Profile, AFormatWithoutGroundTurnsRemovalOff) {
    const PresetChoices choices =
        choose_preprocessing(make_profile({measure_scan(random_structure(3), false)}));
    EXPECT_EQ(std::ranges::find(choices, &kGroundRemoval, &PresetChoice::parameter)->value,
              Value("none"));
}

TEST(Voxels, AverageEachCubeAndSplitAtZero) {
    const Cloud cloud = {
        {0.25F, 0.25F, 0.25F, 2}, {-0.25F, 0.25F, 0.25F, 9}, {0.75F, 0.75F, 0.25F, 4}};
    EXPECT_EQ(as_kitti_bin(voxel_filter(cloud, 1)),
              as_kitti_bin({{0.5F, 0.5F, 0.25F, 3}, cloud[1]}));
}

}  // namespace
}  // namespace loopscope::test
