#include <fmt/format.h>
#include <functional>

#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/io/drives/scan.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/preprocess/parameters.h"
#include "core/project/open_drive.h"
#include "core/simulation/drive_writer.h"
#include "tests/support/layout_writer.h"
#include "tests/support/real_data.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// The first 40 scans of the lap, which take in a corner.
PlainDrive short_lap() {
    PlainDrive drive = plain_lap();
    drive.scans.resize(40);
    drive.poses.resize(40);
    return drive;
}

std::vector<Finding> open_findings(const DriveSource& source, const UserConfig& user_config) {
    Job job;
    const Drive drive = read_drive(source);
    std::vector<Finding> findings =
        find_issues(drive, survey_and_try(drive, user_config, job), user_config);
    std::erase_if(findings,
                  [](const Finding& finding) { return finding.level == Finding::Level::fine; });
    return findings;
}

/// Applies the first fix until none is left, and gives the checks that had one.
std::vector<std::string> mend(DriveSource& source, UserConfig& user_config) {
    std::vector<std::string> checks;
    for (auto findings = open_findings(source, user_config); !findings.empty() && checks.size() < 5;
         findings = open_findings(source, user_config)) {
        checks.push_back(findings[0].check);
        if (!findings[0].fix || findings[0].fix->wanted != Fix::File::none) break;
        findings[0].fix->apply(source, user_config);
    }
    return checks;
}

struct Mistake {
    std::string name;
    std::vector<std::string> checks;
    std::function<void(Cloud&, Pose&)> make;
};

Pose turned(double roll_deg, double pitch_deg, double yaw_deg) {
    return from_euler({0, 0, 0}, to_radians(1) * Eigen::Vector3d(roll_deg, pitch_deg, yaw_deg));
}

void scale(Cloud& cloud, float factor) {
    for (Point& point : cloud) point = {factor * point.x, factor * point.y, factor * point.z};
}

const std::vector<Mistake> kMistakes = {
    {"None", {}, [](Cloud&, Pose&) {}},
    {"Millimetres",
     {"units", "overlay"},
     [](Cloud& cloud, Pose& pose) {
         scale(cloud, 1000);
         pose.translation() *= 1000;
     }},
    {"Centimetres", {"units"}, [](Cloud& cloud, Pose&) { scale(cloud, 100); }},
    {"WorldFrame",
     {"scan_frame"},
     [](Cloud& cloud, Pose& pose) { cloud = transformed(cloud, pose); }},
    {"ZDown",
     {"up_axis", "world_tilt"},
     [](Cloud& cloud, Pose& pose) {
         cloud = transformed(cloud, turned(180, 0, 0));
         pose = turned(180, 0, 0) * pose * turned(180, 0, 0);
     }},
    {"YUp",
     {"up_axis"},
     [](Cloud& cloud, Pose& pose) {
         cloud = transformed(cloud, turned(-90, 0, 0));
         pose = pose * turned(90, 0, 0);
     }},
    {"InvertedPoses", {"overlay"}, [](Cloud&, Pose& pose) { pose = pose.inverse(); }},
    {"QuaternionOrder",
     {"overlay"},
     [](Cloud&, Pose& pose) { pose = with_other_quaternion_order(pose, true); }},
    {"MountedBackwards", {"overlay"}, [](Cloud&, Pose& pose) { pose = pose * turned(0, 0, 180); }},
    {"MountedAskew", {"overlay"}, [](Cloud&, Pose& pose) { pose = pose * turned(0, 0, -45); }},
    {"TiltedWorld", {"world_tilt"}, [](Cloud&, Pose& pose) { pose = turned(10, -15, 0) * pose; }},
};

class DataCheckOf : public testing::TestWithParam<Mistake> {};

TEST_P(DataCheckOf, FindsTheMistakeAndItsFixUndoesIt) {
    const Scratch scratch;
    const PlainDrive right = short_lap();
    PlainDrive wrong = right;
    std::string poses;
    for (std::size_t scan = 0; scan < wrong.scans.size(); ++scan) {
        GetParam().make(wrong.scans[scan], wrong.poses[scan]);
        scratch.write(fmt::format("{}.pcd", scan), scan_bytes(wrong.scans[scan], "pcd"));
        poses += tum_row(stamp_of_scan(scan), wrong.poses[scan]);
    }
    scratch.write("poses.txt", poses);
    DriveSource source{scratch.path()};
    UserConfig user_config;
    EXPECT_EQ(mend(source, user_config), GetParam().checks);

    const Drive drive = read_drive(source);
    EXPECT_LT(((drive.ground_truth.poses[0].inverse() * drive.ground_truth.poses[39]).matrix() -
               (right.poses[0].inverse() * right.poses[39]).matrix())
                  .norm(),
              1e-3);
    EXPECT_NEAR(drive.ground_truth.poses[39](2, 3), drive.ground_truth.poses[0](2, 3), 0.5);
    const Point point = read_scan(drive, 30).cloud[100];
    EXPECT_NEAR(point.y, right.scans[30][100].y, 1e-3);
    EXPECT_NEAR(point.z, right.scans[30][100].z, 1e-3);
}

INSTANTIATE_TEST_SUITE_P(Lap, DataCheckOf, testing::ValuesIn(kMistakes),
                         [](const auto& one) { return one.param.name; });

TEST(DataCheck, ScansInAGapOfThePosesAreBridged) {
    const Scratch scratch;
    PlainDrive lap = short_lap();
    DriveSource source = write_layout(lap, "scans-nuscenes-tum", scratch.path());
    std::string poses;
    for (std::size_t scan = 0; scan < 40; ++scan)
        poses += scan > 5 && scan < 12 ? "" : tum_row(stamp_of_scan(scan), lap.poses[scan]);
    scratch.write("trajectory.tum", poses);
    UserConfig user_config;
    EXPECT_EQ(read_drive(source).scans.size(), 34);
    EXPECT_THAT(mend(source, user_config), ElementsAre("poses"));
    EXPECT_EQ(read_drive(source).scans.size(), 40);
}

class TiltedSensor : public testing::Test {
protected:
    /// The reference poses are the vehicle's.
    TiltedSensor() {
        PlainDrive lap = short_lap();
        for (Cloud& cloud : lap.scans) cloud = transformed(cloud, kMount.inverse());
        source = write_layout(lap, "slam-dump", scratch.path());
        give_extrinsic(source.reading, kMount);
    }

    /// What is left of the tilt, and the warnings.
    std::pair<double, std::vector<std::string>> levelled_by(const char* levelling) const {
        Job job;
        Study study(read_drive(source), std::nullopt, {}, job);
        UserConfig user_config;
        user_config.overrides.set(kLevelling, levelling);
        const loopscope::ResolvedConfig config = study.resolve(user_config);
        return {fit_ground_plane(study.inspect(config, 5, 6).query.scan->cloud)->tilt_deg(),
                config.warnings};
    }

    inline static const Pose kMount = turned(5, 15, 30);
    Scratch scratch;
    DriveSource source;
};

TEST_F(TiltedSensor, IsLevelledByTheGroundTheExtrinsicOrTheOdometryButNotByTheReference) {
    const auto is_level = testing::Pair(testing::Lt(1), IsEmpty());
    EXPECT_GT(levelled_by("none").first, 15);
    EXPECT_THAT(levelled_by("ground"), is_level);
    EXPECT_THAT(levelled_by("extrinsic"), is_level);
    EXPECT_THAT(levelled_by("pose"),
                testing::Pair(testing::Gt(15), ElementsAre(mentions("--odometry"))));
    source.odometry = scratch / "optimized_poses.txt";
    EXPECT_THAT(levelled_by("pose"), is_level);
}

TEST_F(TiltedSensor, IsFoundUnderAPresetThatDoesNotLevel) {
    UserConfig user_config;
    EXPECT_THAT(mend(source, user_config), IsEmpty());
    user_config.choose_preset("paper");
    user_config.overrides.set(kSensorHeight, 2.5);
    const auto findings = open_findings(source, user_config);
    ASSERT_EQ(findings.size(), 2);
    EXPECT_EQ(findings[0].fix->options(), "--set sensor.levelling=ground");
    EXPECT_EQ(findings[1].fix->options(), "--set sensor.height_m=1.5");
}

TEST(DataCheck, RealDrivesPassAndASubmapWithZDownDoesNot) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* name : {"nclt-campus", "kitti-00-bev", "kitti-06-bev"})
        EXPECT_THAT(open_findings({real_data(name)}, {}), IsEmpty()) << name;
    Job job;
    EXPECT_EQ(survey_drive(read_lone_scan({real_data("pairs/oxford-submaps/1422953230990561.bin")}),
                           {}, job)
                  .better_up,
              "-z");
}

TEST(DataCheck, DoesNotSayThatSubmapsAreUselessWhereTheRunHasThem) {
    Drive drive;
    for (int scan = 0; scan < 40; ++scan) drive.odometry.push_back(to_pose({0.5 * scan, 0, 0}));
    drive.scans.resize(drive.odometry.size());
    drive.recording = std::make_shared<const Recording>();
    for (const bool has_map : {false, true}) {
        const DriveSurvey survey{
            .scans_read = 1,
            .median_range_m = 10,
            .profile = ScanProfile{.points = 9000, .reach_m = 60, .view_deg = 70},
            .has_map = has_map};
        UserConfig user_config;
        user_config.assign("protocol.exclude_m=2");
        const std::vector<Finding> findings = find_issues(drive, survey, user_config);
        const auto view = std::ranges::find(findings, "field_of_view", &Finding::check);
        ASSERT_NE(view, findings.end());
        EXPECT_THAT(view->message, mentions(has_map ? "are joined" : "would not help"));
    }
}

}  // namespace
}  // namespace loopscope::test
