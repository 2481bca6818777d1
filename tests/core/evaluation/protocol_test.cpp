#include "core/evaluation/protocol.h"

#include <gmock/gmock.h>

#include "core/config/parameter_file.h"
#include "core/config/resolved_config.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/drives/drive.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/poses/trajectory_file.h"
#include "tests/support/real_data.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;

std::vector<Pose> along_x(const std::vector<double>& xs) {
    std::vector<Pose> poses(xs.size());
    std::ranges::transform(xs, poses.begin(), [](double x) { return to_pose({x, 0, 0}); });
    return poses;
}

std::ptrdiff_t count_revisits(const Schedule& schedule, const std::vector<Pose>& poses,
                              const ParameterValues& settings) {
    return std::ranges::count_if(
        nearest_places(schedule, poses, poses, settings),
        [&](const NearestPlace& place) { return place.is_within(settings[kRadius]); });
}

TEST(Protocol, ATurnMakesAKeyframeAndTheDatabaseCanLag) {
    const std::vector<Pose> turning = {to_pose({0, 0, 0}), to_pose({0.1, 0, 6}),
                                       to_pose({0.2, 0, 12}), to_pose({3, 0, 12})};
    EXPECT_EQ(select_keyframes(turning, 2, 10), (std::vector{0, 2, 3}));

    std::vector<Pose> line(9);
    for (int i = 0; i < 9; ++i) line[i] = to_pose({2.0 * i, 0, 0});
    ParameterValues settings;
    settings.set(kExclude, 0.0).set(kExcludeKeyframes, 2).set(kRefresh, 3);
    EXPECT_EQ(schedule_within(line, settings).eligible, (std::vector{0, 0, 1, 1, 1, 4, 4, 4, 7}));
}

TEST(Protocol, KeyframesAreSpacedFromTheLastKeyframe) {
    EXPECT_THAT(select_keyframes(along_x({0, 1, 1.9, 2, 3, 2, 0.5, 0, 9}), 2),
                ElementsAre(0, 3, 7, 8));
}

TEST(Protocol, ExclusionCountsTravelAndNotDistance) {
    const std::vector<Pose> poses = along_x({0, 10, 20, 30, 20, 10, 1});
    const ParameterValues settings = ParameterValues().set(kExclude, 40).set(kRadius, 1);
    const Schedule schedule = schedule_within(poses, settings);
    EXPECT_THAT(schedule.eligible, ElementsAre(0, 0, 0, 0, 1, 2, 2));
    const auto nearest = nearest_places(schedule, poses, poses, settings);
    EXPECT_EQ(nearest[3].scan, -1);
    EXPECT_EQ(nearest[4].distance_m, 20);
    EXPECT_EQ(nearest[6].scan, 0);
    EXPECT_EQ(count_revisits(schedule, poses, settings), 2);
    EXPECT_THAT(schedule_within(poses, ParameterValues().set(kExclude, 0)).eligible,
                ElementsAre(0, 1, 2, 3, 4, 5, 6));
}

TEST(Protocol, KeyframeExclusionTheFutureAndThinning) {
    const std::vector<Pose> poses = along_x({0, 10, 20, 30, 20, 10, 1});
    const ParameterValues settings = ParameterValues()
                                         .set(kExclude, 0)
                                         .set(kExcludeKeyframes, 3)
                                         .set(kFuture, true)
                                         .set(kRadius, 1);
    const Schedule schedule = schedule_within(poses, settings);
    EXPECT_THAT(schedule.eligible, ElementsAre(0, 0, 0, 1, 2, 3, 4));
    EXPECT_THAT(schedule.later, ElementsAre(3, 4, 5, 6, 7, 7, 7));
    EXPECT_EQ(count_revisits(schedule, poses, settings),
              4);  // 0 and 6, and 1 and 5; 2 and 4 are too close in time

    const Schedule thinned =
        schedule_within(poses, ParameterValues().set(kExclude, 25).set(kThinning, 15));
    EXPECT_THAT(thinned.database, ElementsAre(0, 2, 6));
    EXPECT_THAT(thinned.eligible, ElementsAre(0, 0, 0, 1, 1, 2, 2));
}

TEST(Protocol, AMapIsWhollyEligibleAtItsOwnSpacingEvenAtUtmSize) {
    const std::vector<Pose> map = along_x({4e6, 4e6 + 3, 4e6 + 6.1, 4e6 + 9});
    const std::vector<Pose> queries = along_x({4e6 + 3.06, 4e6 + 20});
    const ParameterValues settings = ParameterValues().set(kMapSpacing, 5);
    const Schedule schedule = schedule_against(queries, map, settings);
    EXPECT_THAT(schedule.database, ElementsAre(0, 2));
    EXPECT_THAT(schedule.eligible, ElementsAre(2, 2));
    EXPECT_NEAR(nearest_places(schedule, queries, map, settings)[0].distance_m, 3.04, 1e-6);
}

/// Frames that have an earlier frame, more than 50 frames back, within 3 m.
std::ptrdiff_t kitti_revisits(const std::string& sequence, const std::string& distance,
                              const Pose& T_camera_sensor) {
    const std::vector<Pose> poses =
        to_lidar_poses(read_trajectory(real_data("kitti-poses/poses/" + sequence + ".txt")).poses,
                       T_camera_sensor);
    Schedule schedule{select_keyframes(poses, 0), select_keyframes(poses, 0)};
    for (const int frame : schedule.queries) schedule.eligible.push_back(std::max(0, frame - 50));
    return count_revisits(schedule, poses,
                          ParameterValues().set(kRadius, 3).set(kDistance, distance));
}

TEST(Protocol, KittiHasItsKnownRevisitCounts) {
    SKIP_WITHOUT_REAL_DATA();
    for (const auto& [sequence, distance, revisits] : {std::tuple("00", "planar", 776),
                                                       {"00", "3d", 774},
                                                       {"08", "planar", 318},
                                                       {"08", "3d", 158}}) {
        // The known counts are the camera's. The LiDAR is 0.3 m behind it, which moves a frame or
        // two across the 3 m limit.
        EXPECT_EQ(kitti_revisits(sequence, distance, bare_camera_axes()), revisits);
        const auto T_camera_lidar =
            read_kitti_calibration(real_data("kitti-poses/sequences") / sequence / "calib.txt");
        ASSERT_TRUE(T_camera_lidar);
        EXPECT_NEAR(kitti_revisits(sequence, distance, *T_camera_lidar), revisits, 2);
    }
}

TEST(Protocol, TheRealDrivesHaveTheirKnownKeyframesAndRevisits) {
    SKIP_WITHOUT_REAL_DATA();
    for (const auto& [name, keyframes, revisits] : {std::tuple("nclt-campus", 513, 69),
                                                    {"kitti-00-bev", 1546, 308},
                                                    {"kitti-06-bev", 482, 122}}) {
        const Drive drive = read_drive({real_data(name)});
        const Schedule schedule = schedule_within(drive.ground_truth.poses, {});
        EXPECT_EQ(schedule.queries.size(), keyframes) << name;
        EXPECT_EQ(count_revisits(schedule, drive.ground_truth.poses, {}), revisits) << name;
    }
}

ParameterValues values_of_protocol(const std::string& name) {
    ParameterValues values;
    for (const PresetChoice& choice : protocol_choices(name))
        values.set(*choice.parameter, choice.value);
    return values;
}

TEST(Protocol, ScALoamSumsASwayThatLeadsNowhere) {
    std::vector<Pose> poses;
    for (int scan = 0; scan < 10; ++scan)
        poses.push_back(from_euler({0.1 * scan, 0, 0}, {to_radians(scan % 2 * 4), 0, 0}));
    EXPECT_THAT(schedule_within(poses, values_of_protocol("sc-a-loam")).queries,
                testing::ElementsAre(0, 3, 6, 9));
    EXPECT_THAT(schedule_within(poses, values_of_protocol("sc-lio-sam")).queries,
                testing::ElementsAre(0));
}

TEST(Protocol, ScLioSamPassesOverEveryOtherScanAtTenHertz) {
    std::vector<Pose> poses;
    std::vector<std::int64_t> stamps_ns;
    for (std::int64_t scan = 0; scan < 6; ++scan) {
        poses.push_back(to_pose({1.5 * static_cast<double>(scan), 0, 0}));
        stamps_ns.push_back(scan * 100'000'000);
    }
    EXPECT_THAT(schedule_within(poses, values_of_protocol("sc-lio-sam"), stamps_ns).queries,
                testing::ElementsAre(0, 2, 4));
}

TEST(Protocol, AStoredFileKeepsItsKeyframeRule) {
    const Scratch scratch;
    const auto rule_in = [](const fs::path& file) {
        UserConfig user_config;
        apply_parameter_file(file, user_config);
        return ResolvedConfig(user_config, {}).values[kKeyframeRule];
    };
    EXPECT_EQ(
        rule_in(scratch.write("old.toml", "format_version = 1\nprotocol.name = \"sc-a-loam\"\n")),
        "straight");
    UserConfig chosen;
    chosen.overrides.set(kProtocolName, "sc-a-loam");
    save_parameter_file(chosen, scratch / "new.toml", "");
    EXPECT_EQ(rule_in(scratch / "new.toml"), "summed");
}

}  // namespace
}  // namespace loopscope::test
