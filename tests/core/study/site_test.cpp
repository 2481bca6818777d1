#include <ranges>

#include "core/evaluation/trajectory_error.h"
#include "core/export/graph_files.h"
#include "core/io/reading.h"
#include "core/project/locating.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/project/session_edits.h"
#include "core/study/map_quality.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"
#include "tests/support/sites.h"

namespace loopscope::test {
namespace {

class Site : public testing::Test {
protected:
    Location locate(const Cloud& scan, const fs::path& map) {
        return locate_scan({{scratch.write("scan.pcd", scan_bytes(scan, "pcd"))}, {{map}}}, job)
            .location;
    }

    Correction close(const Project& project) {
        study = open_study(project, job);
        config = study->resolve(project.user_config);
        const Result result = study->run(*config, job);
        loops = loop_edges(*study, result, threshold_of(result));
        return correct_odometry(*study, GraphLoops(*study, loops), config->values, job,
                                result.drift);
    }

    MapQuality measure(const Project& project) {
        const Correction correction = close(project);
        return measure_map(*study, *config, loops, correction,
                           merged_cloud_of(*study, config->values, job, kPointsToMeasure), job);
    }

    DriveSource session(int first, int end) {
        return write_session(laps, first, end, scratch / ("from-" + std::to_string(first)));
    }

    Scratch scratch;
    Job job;
    PlainDrive laps = simulated_drive(kBlockScene, "lap");
    std::shared_ptr<Study> study;
    std::optional<ResolvedConfig> config;
    std::vector<LoopEdge> loops;
};

TEST_F(Site, AScanIsLocatedInACloudInUtmAndAStrangerIsNot) {
    const Eigen::Vector3d utm(412'345, 5'316'789, 260);
    const fs::path map = scratch.write("map.las", las_bytes(merged(laps), 6, utm));
    const PlainDrive visit = simulated_drive(kBlockScene, "back");
    for (const int scan : {2, 11, 20}) {
        const Location location = locate(visit.scans[scan], map);
        ASSERT_TRUE(location.is_found()) << location.doubt;
        const PoseError error = pose_error(location.places[0].T_map_query,
                                           Eigen::Translation3d(utm) * visit.poses[scan]);
        EXPECT_LT(error.translation_m, 0.15);
        EXPECT_LT(error.rotation_deg, 0.5);
    }
    EXPECT_THAT(locate(joined(random_structure(5), flat_ground(1.8F)), map).doubt,
                mentions("No place fits"));
}

TEST_F(Site, ACloudInASmallUnitIsRefusedUntilTheUnitIsNamed) {
    const fs::path scan = scratch.write("scan.pcd", scan_bytes(laps.scans[60], "pcd"));
    for (const auto& [unit, scale] : {std::pair("cm", 100.0), std::pair("mm", 1000.0)}) {
        Pose scaling = Pose::Identity();
        scaling.linear() *= scale;
        DriveSource map{scratch.write(std::string(unit) + ".pcd",
                                      scan_bytes(transformed(merged(laps), scaling), "pcd"))};
        EXPECT_THAT(error_of([&] {
                        locate_scan({{scan}, {map}}, job);
                    }),
                    mentions(map.path.filename().string(), "input.unit"));
        map.reading.set(kScanUnit, unit);
        const Location location = locate_scan({{scan}, {map}}, job).location;
        ASSERT_TRUE(location.is_found()) << location.doubt;
        EXPECT_LT(pose_error(location.places[0].T_map_query, laps.poses[60]).translation_m, 0.15);
    }
}

TEST_F(Site, OnlyACloudOnItsSideIsWarnedOf) {
    const fs::path scan = scratch.write("scan.pcd", scan_bytes(laps.scans[60], "pcd"));
    const auto warnings_at = [&](int roll_deg) {
        const Pose roll(Eigen::AngleAxisd(to_radians(roll_deg), Eigen::Vector3d::UnitX()));
        const fs::path map = scratch.write(std::to_string(roll_deg) + ".pcd",
                                           scan_bytes(transformed(merged(laps), roll), "pcd"));
        return locate_scan({{scan}, {{map}}}, job).warnings;
    };
    EXPECT_THAT(warnings_at(0), testing::IsEmpty());
    EXPECT_THAT(warnings_at(90), testing::Contains(mentions("90.pcd", "input.up")));
}

TEST_F(Site, ACloudOfTooLargeASiteIsRefused) {
    Cloud plain;
    for (int row = 0; row < 1010; ++row) {
        for (int column = 0; column < 1000; ++column)
            plain.push_back({4.0F * row + 1, 4.0F * column + 1, 0, 0});
    }
    const fs::path map = scratch.write("map.pcd", scan_bytes(plain, "pcd"));
    EXPECT_THAT(error_of([&] { locate(laps.scans[0], map); }), mentions("map.pcd", "16 km²"));
}

TEST_F(Site, TwinPlacesAreBothGivenAndNeitherIsThePose) {
    const Cloud block = merged({{laps.scans.begin(), laps.scans.begin() + 24}, laps.poses});
    const Pose twin = to_pose({301, 2, 90});
    const Location location = locate(
        laps.scans[12],
        scratch.write("map.ply", scan_bytes(joined(block, transformed(block, twin)), "ply")));
    EXPECT_THAT(location.doubt, mentions("ambiguous", "2 places"));
    for (const Pose& truth : {laps.poses[12], Pose(twin * laps.poses[12])})
        EXPECT_TRUE(std::ranges::any_of(location.places, [&](const PlaceFit& place) {
            return pose_error(place.T_map_query, truth).translation_m < 0.2;
        }));
}

TEST_F(Site, AScanIsLocatedInADriveThatHasOnlyAnOdometry) {
    const Location location = locate(laps.scans[101], session(0, 60).path);
    ASSERT_TRUE(location.is_found()) << location.doubt;
    EXPECT_LT(pose_error(location.places[0].T_map_query, laps.poses[0].inverse() * laps.poses[101])
                  .translation_m,
              0.2);
}

TEST_F(Site, ADriveIsPlacedInACloudThatDoesNotBend) {
    const PlainDrive visit = simulated_drive(kBlockScene, "next-day");
    const auto scans = static_cast<int>(visit.scans.size());
    const Correction correction =
        close({write_session(visit, 0, scans, scratch / "visit"),
               {{scratch.write("map.pcd", scan_bytes(merged(laps), "pcd"))}}});
    const std::vector<Pose>& viewpoints = study->database_drive().odometry;
    ASSERT_EQ(correction.poses.size(), viewpoints.size() + scans);
    for (std::size_t i = 0; i < viewpoints.size(); ++i)
        ASSERT_TRUE(correction.poses[i].isApprox(viewpoints[i], 1e-9));
    for (int scan = 0; scan < scans; ++scan)
        ASSERT_LT(
            pose_error(correction.poses[viewpoints.size() + scan], visit.poses[scan]).translation_m,
            0.15);
    EXPECT_EQ(std::ranges::count(
                  trajectory_file_content("a.kitti", study->drives(), correction.poses), '\n'),
              scans);
}

TEST_F(Site, ASessionLinksThroughAnotherAndAStrangerStaysApart) {
    const PlainDrive storey = simulated_drive(kFloorScene, "rounds");
    const Correction correction = close(
        {session(10, 62),
         {session(0, 26), write_session(storey, 0, 30, scratch / "storey"), session(46, 74)}});
    const SessionLinks links = study->loop_stages().links(GraphLoops(*study, loops).joint(*study));
    EXPECT_THAT(links.groups, testing::ElementsAre(0, 1, 0, 0));
    EXPECT_EQ(links.loops(0, 2), 0);
    EXPECT_THAT(correction.apart, mentions("storey", "stays apart"));
    EXPECT_LT(
        pose_error(correction.poses[links.starts[3] - 1], laps.poses[0].inverse() * laps.poses[73])
            .translation_m,
        0.5);
    EXPECT_GT(correction.poses[links.starts[1]](0, 3), 80) << "the block is 70 m wide";
}

TEST_F(Site, ALoopAddedByHandLinksTwoMapsWhicheverSessionIsInspected) {
    Project project{session(30, 36), {session(0, 6), session(60, 66)}};
    const Pose T_first_added = laps.poses[5].inverse() * laps.poses[30];
    project.user_config.add_loop({0, 5}, T_first_added);
    EXPECT_THAT(close(project).apart, mentions("from-60"));

    const auto before = study;
    project.drive.path = fs::relative(project.drive.path);
    std::swap(project.drive, project.maps[0]);
    EXPECT_EQ(
        carry_edits(project.user_config, before->drives(), open_study(project, job)->drives()), 0);
    EXPECT_TRUE(project.user_config.graph_edits.added.at({5, 0}).T_match_query.isApprox(
        T_first_added.inverse()));

    const auto second = open_study(project, job);
    std::swap(project.drive, project.maps[1]);
    EXPECT_EQ(
        carry_edits(project.user_config, second->drives(), open_study(project, job)->drives()), 0);
    EXPECT_THAT(project.user_config.labels, testing::IsEmpty());
    const std::vector<Pose> poses = close(project).poses;
    EXPECT_LT(pose_error(poses[6 + 5].inverse() * poses[0], T_first_added).translation_m, 0.01);
    EXPECT_EQ(carry_edits(project.user_config, study->drives(), {&study->drive()}), 1);
}

TEST_F(Site, ANarrowSensorJoinsASpinningOnesMapUnderAuto) {
    PlainDrive narrow = simulated_drive(kBlockScene, "next-day");
    for (Cloud& scan : narrow.scans)
        std::erase_if(scan, [](const Point& point) { return std::abs(point.y) > 0.7F * point.x; });
    const auto scans = static_cast<int>(narrow.scans.size());
    const Correction correction =
        close({write_session(narrow, 0, scans, scratch / "narrow"), {session(0, 96)}});
    EXPECT_EQ(correction.apart, "");
    EXPECT_LT(pose_error(correction.poses[96 + 30], laps.poses[0].inverse() * narrow.poses[30])
                  .translation_m,
              0.3);
}

TEST_F(Site, ReferencesThatMeetWhereTheScansDoNotJudgeNothing) {
    Project project{session(50, 72), {session(0, 22)}};
    for (DriveSource* source : {&project.drive, project.maps.data()})
        source->poses = source->path / "odometry.txt";
    study = open_study(project, job);
    const Result result = study->run(study->resolve({}), job);
    EXPECT_FALSE(result.has_figures());
    EXPECT_THAT(result.warnings, testing::Contains(mentions("different frames")));
}

TEST_F(Site, OnTheSampleTheDoubledWallIsTheWorstPlaceAndThenAWrongLoop) {
    Project project{{.path = "sample", .reading = ParameterValues().set(kScanOdometry, "never")}};
    const MapQuality mended = measure(project);
    const Drive drive = study->drive();
    const auto drift_m = [&](const Disagreement& place) {
        const auto between = [&](const std::vector<Pose>& poses) {
            return poses[place.match].inverse() * poses[place.query];
        };
        return pose_error(between(drive.odometry), between(drive.ground_truth.poses)).translation_m;
    };
    ASSERT_TRUE(mended.before);
    const std::vector<Disagreement>& doubled = mended.before->passes.worst_places;
    ASSERT_GT(doubled.size(), 3);
    EXPECT_GT(drift_m(doubled[0]), 1);
    EXPECT_NEAR(doubled[0].offset_m, std::ranges::max(doubled | std::views::transform(drift_m)),
                0.5);
    EXPECT_EQ(mended.after.passes.misfits, 0);
    EXPECT_LT(mended.after.passes.median_m, 0.15);
    EXPECT_LT(mended.after.wall_thickness_m, mended.before->wall_thickness_m);
    EXPECT_EQ(mended.after.worse_than(*mended.before), "");

    project.user_config.add_loop({300, 40}, Pose::Identity());
    const MapMeasures bent = measure(project).after;
    EXPECT_THAT(bent.passes.worst_places.at(0), testing::FieldsAre(300, 40, HUGE_VAL));
    EXPECT_THAT(bent.worse_than(mended.after), mentions("do not fit"));
}

TEST(Walls, TwoPassesThatDrawAWallApartMakeItThatThickAndLeaveThatGap) {
    const Cloud wall = [] {
        Cloud points;
        for (int column = 0; column < 200; ++column) {
            for (int row = 0; row < 20; ++row)
                points.push_back({0.05F * column - 5, 4, 0.1F * row, 0});
        }
        return points;
    }();
    Job job;
    const MergedScans pass{1, [&](std::size_t) { return PreparedScan{wall, wall.size()}; }};
    const MergedCloud cloud({pass, pass}, 40, job);
    const SessionLinks sessions(std::array{1, 1}, {});
    const auto apart = [&](double offset_m) {
        return LaidOutCloud(cloud, {Pose::Identity(), to_pose({0, offset_m, 0})}, sessions, 0, 50);
    };
    EXPECT_NEAR(apart(0).wall_thickness_m(job).value(), 0, 1e-3);
    EXPECT_NEAR(apart(0.2).wall_thickness_m(job).value(), 0.2, 0.01);
    EXPECT_THAT(apart(0).gaps_to_other_passes_m(job), testing::Each(0));
    EXPECT_THAT(apart(3).gaps_to_other_passes_m(job),
                testing::Each(LaidOutCloud::max_gap_m(cloud)));
}

TEST(MapMeasures, ThickerWallsAreNoWorseIfThePassesHaveClosedIn) {
    const auto measures = [](double thickness_m, double apart_m) {
        MapMeasures made;
        made.wall_thickness_m = thickness_m;
        made.passes.median_m = made.passes.max_m = apart_m;
        return made;
    };
    EXPECT_EQ(measures(0.18, 0.4).worse_than(measures(0.15, 4)), "");
    EXPECT_THAT(measures(0.18, 0.4).worse_than(measures(0.15, 0.4)), mentions("0.18 m thick"));
}

}  // namespace
}  // namespace loopscope::test
