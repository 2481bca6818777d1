#include <fmt/format.h>
#include <loopscope/detector.h>
#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/parameter_file.h"
#include "core/io/drives/scan.h"
#include "core/io/poses/trajectory_file.h"
#include "core/project/deployment.h"
#include "core/project/placement.h"
#include "tests/support/odometry_faults.h"
#include "tests/support/process.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"
#include "tests/support/sites.h"

namespace loopscope::test {
namespace {

using Found = std::vector<Detector::Loop>;

class DetectorTest : public testing::Test {
protected:
    /// Gives the loops that the evaluation accepts, and exports its parameters.
    std::vector<Loop> evaluate(const std::string& method,
                               const std::vector<std::string>& assignments = {},
                               std::optional<Drive> map = {}) const {
        UserConfig user_config;
        user_config.choose_method(method);
        user_config.assign("consistency.online=false");
        user_config.assign("consistency.enabled=false");
        user_config.assign("lidar-orb.keypoints=200");
        for (const std::string& assignment : assignments) user_config.assign(assignment);
        Job job;
        Study study(drive, std::move(map), user_config.overrides, job);
        Result result = study.run(study.resolve(user_config), job);
        // Loose enough for a few false loops too.
        const Metrics& metrics = result.metrics_on(result.config.score);
        const Threshold threshold(
            readable_threshold(metrics, metrics.curve[metrics.curve.size() * 2 / 5]),
            result.config.score);
        export_parameters(study, result, threshold, parameters);
        std::erase_if(result.loops, [&](const Loop& loop) { return !loop.is_accepted(threshold); });
        return result.loops;
    }

    static Found feed(Detector& detector, const Drive& fed, std::size_t first = 0,
                      std::size_t end = SIZE_MAX, bool locates = false) {
        Found found;
        for (std::size_t scan = first; scan < std::min(end, fed.scans.size()); ++scan) {
            std::vector<Detector::Point> points;
            for (const auto& [x, y, z, intensity] : read_scan(fed, scan).cloud)
                points.push_back({x, y, z, intensity});
            Detector::Pose odometry{};
            for (int i = 0; i < 12; ++i) odometry[i] = fed.odometry[scan](i / 4, i % 4);
            if (const auto loop =
                    locates ? detector.locate(points, odometry) : detector.add(points, odometry))
                found.push_back(*loop);
        }
        return found;
    }

    static void expect_same(const Found& found, const std::vector<Loop>& expected) {
        ASSERT_GE(expected.size(), 5);
        ASSERT_EQ(found.size(), expected.size());
        for (std::size_t i = 0; i < found.size(); ++i) {
            const Loop& loop = expected[i];
            ASSERT_THAT(found[i],
                        testing::FieldsAre(loop.query, loop.match, loop.distance, testing::_,
                                           loop.pose && loop.pose->has_translation));
            ASSERT_EQ(found[i].T_match_query.has_value(), loop.pose.has_value());
            EXPECT_TRUE(
                (!loop.pose || Eigen::Matrix<double, 4, 3>::Map(found[i].T_match_query->data())
                                   .transpose()
                                   .isApprox(loop.pose->T_match_query.affine(), 1e-9)));
        }
    }

    static void expect_true_poses(const Found& found, const std::vector<Pose>& truth) {
        for (const Detector::Loop& loop : found) {
            const Pose pose = pose_from_rows(loop.T_match_query.value_or(Detector::Pose{}))
                                  .value_or(Pose::Identity());
            EXPECT_TRUE(loop.has_translation);
            EXPECT_LT(
                pose_error(pose, truth[loop.match].inverse() * truth[loop.query]).translation_m,
                0.3);
        }
    }

    /// The Detector picks keyframes by the odometry, and the evaluation by the reference.
    static Drive with_exact_odometry(Drive read) {
        read.odometry = read.ground_truth.poses;
        return read;
    }

    Scratch scratch;
    Drive drive = with_exact_odometry(read_drive({write_block_drive(scratch / "lap")}));
    fs::path parameters = scratch / "tuned.toml";
};

std::vector<std::string> online_methods() {
    std::vector<std::string> names;
    for (const MethodInfo& method : all_methods()) {
        if (method.read_results == nullptr) names.push_back(method.name);
    }
    return names;
}

class DetectorOf : public DetectorTest, public testing::WithParamInterface<std::string> {};

TEST_P(DetectorOf, GivesExactlyTheLoopsOfTheEvaluation) {
    const std::vector<Loop> expected = evaluate(GetParam());
    Detector detector(parameters);
    expect_same(feed(detector, drive), expected);
}

TEST_P(DetectorOf, DoesSoOnTheRelativeScoreToo) {
    const std::vector<Loop> expected =
        evaluate(GetParam(), {"accept.score=relative", "protocol.spacing_m=4"});
    Detector detector(parameters);
    expect_same(feed(detector, drive), expected);
}

INSTANTIATE_TEST_SUITE_P(EveryMethod, DetectorOf, testing::ValuesIn(online_methods()),
                         [](const auto& one) {
                             std::string name = one.param;
                             std::ranges::replace(name, '-', '_');
                             return name;
                         });

TEST_F(DetectorTest, FollowsProtocolGatesSubmapsAndRegistrationToo) {
    const std::vector<Loop> expected =
        evaluate("ring", {"protocol.spacing_m=4", "protocol.refresh=3", "imitate.lidar=true",
                          "imitate.history_m=12", "sensor.levelling=pose", "refine.enabled=true",
                          "refine.iterations=3", "refine.voxel_m=1", "gate.min_overlap=0.1",
                          "gate.agreement=6", "gate.odometry_m=65"});
    Detector detector(parameters);
    expect_same(feed(detector, drive), expected);
}

TEST_F(DetectorTest, GivesThemOnFlatScansToo) {
    drive = with_exact_odometry(read_drive({write_block_drive(scratch / "floor", "planar")}));
    const std::vector<Loop> expected = evaluate("consensus");
    Detector detector(parameters);
    expect_same(feed(detector, drive), expected);
}

TEST_F(DetectorTest, ItsCheckConfirmsTheLoopsOfAFlatScannerOnWheels) {
    write_block_drive(scratch / "floor", "planar");
    ASSERT_EQ(run_program(
                  {built("loopscope-cli"), "export", scratch / "floor", "--parameters", parameters})
                  .exit_code,
              0);
    drive = read_drive({scratch / "floor"});
    Detector detector(parameters);
    const Found found = feed(detector, drive);
    EXPECT_GT(found.size(), 30);
    expect_true_poses(found, drive.ground_truth.poses);
}

TEST_F(DetectorTest, ASavedMapGoesOnAsIfItHadNeverStopped) {
    const std::vector<Loop> expected = evaluate("consensus");
    Detector before(parameters);
    Found found = feed(before, drive, 0, 100);
    before.save_map(scratch / "a.map");
    Detector after(parameters);
    after.load_map(scratch / "a.map");

    std::string damaged = read_file(scratch / "a.map");
    damaged[damaged.size() / 2] ^= 1;
    EXPECT_THAT(
        error_of<std::runtime_error>([&] { after.load_map(scratch.write("b.map", damaged)); }),
        mentions("b.map", "checksum"));
    EXPECT_THAT(error_of<std::runtime_error>(
                    [&] { after.load_map(scratch.write("c.map", damaged.substr(0, 5000))); }),
                mentions("c.map", "cut off"));
    EXPECT_EQ(after.keyframes(), before.keyframes());
    std::ranges::copy(feed(after, drive, 100), std::back_inserter(found));
    expect_same(found, expected);
}

TEST_F(DetectorTest, ANewFileGivesOnlyConfirmedLoopsEvenUnderALooseThreshold) {
    ASSERT_EQ(
        run_program({built("loopscope-cli"), "export", scratch / "lap", "--method", "scan-context",
                     "--set", "scan-context.threshold=1", "--parameters", parameters})
            .exit_code,
        0);
    drive = read_drive({scratch / "lap"});  // This has the drifting odometry.
    Detector detector(parameters);
    Found found = feed(detector, drive, 0, drive.scans.size() - 8);
    detector.save_map(scratch / "a.map");
    Detector resumed(parameters);
    resumed.load_map(scratch / "a.map");
    const Found rest = feed(resumed, drive, drive.scans.size() - 8);
    EXPECT_EQ(rest.size(), feed(detector, drive, drive.scans.size() - 8).size());
    found.insert(found.end(), rest.begin(), rest.end());

    EXPECT_GT(found.size(), 15);
    expect_true_poses(found, drive.ground_truth.poses);
}

TEST_F(DetectorTest, UnderAFaultyOdometryEachRevisitIsDeliveredOnceBeItLate) {
    const std::size_t accepted = evaluate("consensus", {"consistency.online=true"}).size();
    // Scans are missing where the odometry jumps, so only several loops can place what follows.
    std::vector<Pose> truth = drive.ground_truth.poses;
    truth.erase(truth.begin() + 70, truth.begin() + 90);
    drive.scans.erase(drive.scans.begin() + 70, drive.scans.begin() + 90);
    drive.odometry = OdometryFaults{1.04, 1.03, 0.2, 0.3, 30, 42, false, 70}.applied_to(truth);
    Detector detector(parameters);
    Found found = feed(detector, drive);
    const Found late = detector.take_late_loops();
    EXPECT_THAT(late, testing::Not(testing::IsEmpty()));
    EXPECT_THAT(detector.take_late_loops(), testing::IsEmpty());
    found.insert(found.end(), late.begin(), late.end());
    std::set<std::int64_t> queries;
    for (const Detector::Loop& loop : found) {
        EXPECT_TRUE(queries.insert(loop.query).second);
        const Pose pose = pose_from_rows(loop.T_match_query.value_or(Detector::Pose{}))
                              .value_or(Pose::Identity());
        EXPECT_LT(pose_error(pose, truth[loop.match].inverse() * truth[loop.query]).translation_m,
                  0.3);
    }
    EXPECT_GT(found.size(), 20) << "of " << accepted;
}

TEST_F(DetectorTest, AMapThatWasSavedWithoutTheCheckServesADetectorWithIt) {
    evaluate("consensus");
    Detector unchecked(parameters);
    feed(unchecked, drive, 0, 100);
    unchecked.save_map(scratch / "a.map");
    evaluate("consensus", {"consistency.online=true"});
    Detector checked(parameters);
    checked.load_map(scratch / "a.map");
    EXPECT_GT(feed(checked, drive, 100).size(), 8);
}

TEST_F(DetectorTest, AMapOfVersion2OpensWithItsLoops) {
    const fs::path stored = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v2.map";
    evaluate("ring", {"consistency.online=true"});
    Detector detector(parameters);
    detector.load_map(stored);
    EXPECT_EQ(detector.keyframes(), 2);
    detector.save_map(scratch / "again.map");
    EXPECT_EQ(read_file(scratch / "again.map"), read_file(stored));
    std::string damaged = read_file(stored);
    damaged[60] ^= 1;
    EXPECT_THAT(
        error_of<std::runtime_error>([&] { detector.load_map(scratch.write("b.map", damaged)); }),
        mentions("b.map", "checksum"));
}

TEST_F(DetectorTest, LocatesAnotherDriveAsAnEvaluationAgainstTheMapDoes) {
    const Drive map = std::exchange(
        drive, with_exact_odometry(read_drive({write_block_drive(scratch / "back", "back")})));
    const std::vector<Loop> expected = evaluate("consensus", {}, map);
    Detector detector(parameters);
    feed(detector, map);
    expect_same(feed(detector, drive, 0, SIZE_MAX, true), expected);
}

TEST_F(DetectorTest, ALappedMapKeepsItsRelativeScoresWhetherItWasSavedWithThemOrNot) {
    drive = with_exact_odometry(read_drive({write_block_drive(scratch / "laps", "laps")}));
    for (const std::string score : {"raw", "relative"}) {
        evaluate("ring", {"accept.score=" + score});
        Detector before(parameters);
        feed(before, drive, 0, 220);
        before.save_map(scratch / (score + ".map"));
    }
    std::vector<Loop> expected = evaluate("ring", {"accept.score=relative"});
    std::erase_if(expected, [](const Loop& loop) { return loop.query < 220; });
    for (const char* map : {"raw.map", "relative.map"}) {
        Detector after(parameters);
        after.load_map(scratch / map);
        expect_same(feed(after, drive, 220), expected);
    }
}

TEST_F(DetectorTest, LocatesInALappedMapByTheRelativeScoreAsAnEvaluationDoes) {
    const Drive map =
        with_exact_odometry(read_drive({write_block_drive(scratch / "laps", "laps")}));
    const std::vector<Loop> expected = evaluate("ring", {"accept.score=relative"}, map);
    Detector detector(parameters);
    feed(detector, map);
    expect_same(feed(detector, drive, 0, SIZE_MAX, true), expected);
}

TEST_F(DetectorTest, AMapOfVersion3OpensWithItsBestMatches) {
    const fs::path stored = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v3.map";
    evaluate("ring", {"accept.score=relative"});
    Detector detector(parameters);
    detector.load_map(stored);
    EXPECT_EQ(detector.keyframes(), 2);
    detector.save_map(scratch / "again.map");
    EXPECT_EQ(read_file(scratch / "again.map"), read_file(stored));
    std::string damaged = read_file(stored);
    damaged[56] ^= 1;
    EXPECT_THAT(
        error_of<std::runtime_error>([&] { detector.load_map(scratch.write("b.map", damaged)); }),
        mentions("b.map", "best matches"));
}

TEST_F(DetectorTest, InAMergedCloudLocateGivesOnlyConfirmedPosesEvenUnderALooseThreshold) {
    const PlainDrive visit = simulated_drive(kBlockScene, "next-day");
    const fs::path folder =
        write_session(visit, 0, static_cast<int>(visit.scans.size()), scratch / "visit").path;
    const fs::path cloud =
        scratch.write("site.pcd", scan_bytes(merged(simulated_drive(kBlockScene, "lap")), "pcd"));
    ASSERT_EQ(run_program({built("loopscope-cli"), "export", folder, "--map", cloud, "--method",
                           "ring", "--set", "ring.threshold=1", "--parameters", parameters,
                           "--detector-map", scratch / "site.map"})
                  .exit_code,
              0);
    Detector detector(parameters);
    detector.load_map(scratch / "site.map");
    Found found = feed(detector, read_drive({folder}), 0, SIZE_MAX, true);
    const Found late = detector.take_late_locations();
    EXPECT_THAT(late, testing::Not(testing::IsEmpty()));
    found.insert(found.end(), late.begin(), late.end());
    EXPECT_GT(found.size(), visit.scans.size() / 2);
    for (const Detector::Loop& loop : found) {
        const Pose T_cloud_query =
            pose_from_rows(detector.keyframe_pose(loop.match).value()).value() *
            pose_from_rows(loop.T_match_query.value()).value();
        EXPECT_LT(pose_error(T_cloud_query, visit.poses[loop.query]).translation_m, 0.3);
    }
    EXPECT_THAT(error_of<std::runtime_error>([&] { feed(detector, drive, 0, 1); }),
                mentions("merged cloud"));
}

TEST_F(DetectorTest, AMapOfVersion4OpensAndIsSavedAsItWas) {
    const fs::path stored = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v4.map";
    evaluate("ring");
    Detector detector(parameters);
    detector.load_map(stored);
    EXPECT_EQ(detector.keyframes(), 2);
    EXPECT_EQ(detector.keyframe_pose(1).value()[3], 4);
    detector.save_map(scratch / "again.map");
    EXPECT_EQ(read_file(scratch / "again.map"), read_file(stored));
}

TEST_F(DetectorTest, AMapOfVersion1Opens) {
    evaluate("ring");
    Detector detector(parameters);
    detector.load_map(LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v1.map");
    EXPECT_EQ(detector.keyframes(), 2);
    detector.save_map(scratch / "again.map");
    EXPECT_EQ(read_file(scratch / "again.map"),
              read_file(LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v1.map"));
}

TEST_F(DetectorTest, SaysWhatAFileLacks) {
    const auto error = [&](const std::string& text) {
        return error_of<std::runtime_error>(
            [&] { const Detector detector(scratch.write("a.toml", text)); });
    };
    EXPECT_THAT(error("method = 'ring'\n"), mentions("a.toml", "auto", "export"));
    EXPECT_THAT(error("method = 'ring'\npreset = 'paper'\n"), mentions("no fixed threshold"));
    EXPECT_THAT(error("method = 'bvmatch'\npreset = 'paper'\nbvmatch.threshold = 1\n"),
                mentions("no vocabulary"));
}

TEST_F(DetectorTest, TheExampleBuildsAgainstTheInstalledPackageAndAgreesWithEval) {
    const std::string prefix = scratch / "installed";
    std::string odometry;
    for (const Pose& pose : drive.ground_truth.poses) odometry += to_kitti_row(pose);
    std::vector<std::string> example = {scratch / "build/find-loops", parameters,
                                        scratch.write("odometry.txt", odometry)};
    example.insert(example.end(), drive.scans.begin(), drive.scans.end());
    Finished last;
    for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
             {built("loopscope-cli"), "export", scratch / "lap", "--parameters", parameters,
              "--set", "consistency.online=false"},
             {built("loopscope-cli"), "eval", scratch / "lap", "--params", parameters, "--matches",
              scratch / "matches.csv"},
             {"cmake", "--install", LOOPSCOPE_BINARY_DIR, "--component", "library", "--prefix",
              prefix},
             {"cmake", "-GNinja", "-S", prefix + "/share/loopscope/example", "-B",
              scratch / "build", "-DCMAKE_PREFIX_PATH=" + prefix},
             {"cmake", "--build", scratch / "build"},
             example}) {
        last = run_program(command);
        ASSERT_EQ(last.exit_code, 0) << last.out << last.err;
    }
    std::string expected;
    const std::string matches = read_file(scratch / "matches.csv");
    for (const std::string_view line : split(matches, '\n')) {
        const auto cells = split(line, ',');
        if (cells.size() > 6 && (cells[6] == "true" || cells[6] == "false"))
            expected += fmt::format("{},{},{:.6g}\n", cells[0], cells[1], *parse_number(cells[2]));
    }
    EXPECT_GT(expected.size(), 100);
    EXPECT_EQ(last.out, expected);
    EXPECT_THAT(run_program({"ldd", example[0]}).out,
                testing::AllOf(mentions(prefix), testing::Not(mentions("libQt"))));
}

}  // namespace
}  // namespace loopscope::test
