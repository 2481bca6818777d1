#include <loopscope/detector.h>

#include <cstring>
#include <set>

#include "core/base/files.h"
#include "core/evaluation/loop.h"
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/poses/trajectory_file.h"
#include "tests/support/odometry_faults.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using Verdict = Detector::Verdict;
using Candidates = std::vector<Detector::Candidate>;

constexpr std::int64_t kFirstStampNs = 1'700'000'000'000'000'001;
constexpr std::int64_t kTenthNs = 100'000'000;

Detector::Pose rows_of(const Pose& pose) {
    Detector::Pose rows{};
    for (int i = 0; i < 12; ++i) rows[i] = pose(i / 4, i % 4);
    return rows;
}

Pose pose_in(const std::optional<Detector::Pose>& rows) {
    return pose_from_rows(rows.value_or(Detector::Pose{})).value_or(Pose::Identity());
}

class DetectorCandidates : public testing::Test {
protected:
    static std::string parameters(const std::string& more) {
        return "method = 'ring'\npreset = 'paper'\nring.range_m = 40\n" + more;
    }

    /// The points are packed as a Velodyne's are in ROS, at 22 bytes each.
    static Candidates feed(Detector& detector, const Drive& drive, bool locates = false) {
        constexpr std::size_t kStride = 22;
        Candidates all;
        for (std::size_t number = 0; number < drive.scans.size(); ++number) {
            const Cloud cloud = read_scan(drive, number).cloud;
            std::vector<char> packed(cloud.size() * kStride, 0x7f);
            for (std::size_t i = 0; i < cloud.size(); ++i) {
                std::memcpy(&packed[i * kStride], &cloud[i], 12);
                std::memcpy(&packed[i * kStride + 14], &cloud[i].intensity, 4);
            }
            Detector::Scan scan(packed.data(), cloud.size(), kStride, &packed[14]);
            scan.set_stamp_ns(kFirstStampNs + kTenthNs * static_cast<std::int64_t>(number));
            const Detector::Pose pose = rows_of(drive.odometry[number]);
            for (const auto& one :
                 locates ? detector.locate_scan(scan, pose) : detector.add_scan(scan, pose))
                all.push_back(one);
        }
        return all;
    }

    static std::size_t count(const Candidates& all, Verdict verdict) {
        return std::ranges::count(all, verdict, &Detector::Candidate::verdict);
    }

    static double worst_error_m(const Detector::Trajectory& trajectory,
                                const std::vector<Pose>& truth) {
        double worst_m = 0;
        const Pose T_world_frame = truth[0] * pose_in(trajectory.pose(0)).inverse();
        for (std::size_t i = 0; i < trajectory.size(); ++i)
            worst_m = std::max(worst_m, pose_error(T_world_frame * pose_in(trajectory.pose(i)),
                                                   truth[trajectory.scan(i)])
                                            .translation_m);
        return worst_m;
    }

    Scratch scratch;
    Drive lap = read_drive({write_block_drive(scratch / "lap")});
    const std::string checked = parameters("ring.threshold = 0.5\nconsistency.online = true\n");
};

TEST_F(DetectorCandidates, AStridedScanAndATextGiveTheLoopsOfAVectorAndAFile) {
    const std::string text = "method = 'delight'\npreset = 'paper'\ndelight.threshold = 60\n";
    Detector plain(scratch.write("p.toml", text));
    std::vector<std::tuple<std::int64_t, std::int64_t, double>> expected;
    for (std::size_t scan = 0; scan < lap.scans.size(); ++scan) {
        std::vector<Detector::Point> points;
        for (const auto& [x, y, z, intensity] : read_scan(lap, scan).cloud)
            points.push_back({x, y, z, intensity});
        if (const auto loop = plain.add(points, rows_of(lap.odometry[scan])))
            expected.emplace_back(loop->query, loop->match, loop->distance);
    }
    Detector detector = Detector::from_parameters(text);
    detector.set_threads(1);
    decltype(expected) found;
    for (const auto& one : feed(detector, lap)) {
        EXPECT_EQ(one.query_stamp_ns(), kFirstStampNs + kTenthNs * one.query());
        EXPECT_EQ(one.match_stamp_ns(), kFirstStampNs + kTenthNs * one.match());
        EXPECT_EQ(one.verdict(),
                  one.distance() <= 60 ? Verdict::accepted : Verdict::over_threshold);
        if (one.is_loop()) found.emplace_back(one.query(), one.match(), one.distance());
    }
    EXPECT_GT(expected.size(), 5);
    EXPECT_EQ(found, expected);
}

TEST_F(DetectorCandidates, EachHasItsVerdictAndAConfirmedPoseLiesWithinItsCovariance) {
    Detector detector = Detector::from_parameters(checked);
    const std::vector<Pose>& truth = lap.ground_truth.poses;
    std::set<std::int64_t> loops;
    for (const auto& one : feed(detector, lap)) {
        if (!one.is_loop()) continue;
        EXPECT_TRUE(loops.insert(one.query()).second);
        const Eigen::Vector3d error =
            pose_in(one.T_match_query()).translation() -
            (truth[one.match()].inverse() * truth[one.query()]).translation();
        const Detector::Covariance covariance = one.covariance().value_or(Detector::Covariance{});
        for (std::size_t axis = 0; axis < 3; ++axis) {
            EXPECT_LT(std::abs(error(static_cast<int>(axis))), 3 * std::sqrt(covariance[7 * axis]));
            EXPECT_LT(covariance[7 * axis], 0.1);
        }
    }
    const Candidates all = detector.candidates();
    EXPECT_GT(loops.size(), 15);
    EXPECT_EQ(count(all, Verdict::confirmed), loops.size());
    EXPECT_GT(count(all, Verdict::rejected), 15) << "the threshold lets every best match through";
    for (const auto& one : all) EXPECT_THAT(one.reason(), testing::MatchesRegex("It.* .*\\."));
}

TEST_F(DetectorCandidates, AGateNamesItselfAndStampsSpaceTheKeyframes) {
    Detector detector = Detector::from_parameters(
        parameters("ring.threshold = 0.5\ngate.odometry_m = 20\nprotocol.interval_s = 0.35\n"));
    const Candidates all = feed(detector, lap);
    EXPECT_EQ(detector.keyframes(), (lap.scans.size() + 3) / 4);
    const auto gated = std::ranges::find(all, Verdict::gated, &Detector::Candidate::verdict);
    ASSERT_NE(gated, all.end());
    EXPECT_THAT(gated->reason(), mentions("gate.odometry_m", "against 20 m"));
    EXPECT_THAT(error_of<std::runtime_error>([&] { detector.trajectory(); }),
                mentions("consistency.online"));
}

TEST_F(DetectorCandidates, TheTrajectoryUndoesAFaultyOdometry) {
    lap.odometry = OdometryFaults{1.04, 1.03, 0.2, 0.3, 30}.applied_to(lap.ground_truth.poses);
    ASSERT_GT(pose_error(lap.odometry.back(), lap.ground_truth.poses.back()).translation_m, 5);
    Detector detector = Detector::from_parameters(checked);
    EXPECT_EQ(detector.trajectory().size(), 0);
    feed(detector, lap);
    const Detector::Trajectory trajectory = detector.trajectory();
    ASSERT_EQ(trajectory.size(), detector.keyframes());
    EXPECT_LT(worst_error_m(trajectory, lap.ground_truth.poses), 0.5);
    EXPECT_EQ(trajectory.stamp_ns(5), kFirstStampNs + kTenthNs * trajectory.scan(5));
    EXPECT_EQ(trajectory.warning(), "");
}

TEST_F(DetectorCandidates, ANewSessionJoinsALoadedMapAndIsSavedWithIt) {
    Detector first = Detector::from_parameters(checked + "gate.odometry_m = 30\n");
    feed(first, lap);
    first.save_map(scratch / "first.map");

    Drive again = lap;
    again.scans.erase(again.scans.begin(), again.scans.begin() + 40);
    again.scans.resize(40);
    std::vector<Pose> truth = lap.ground_truth.poses;
    again.odometry.clear();
    for (int scan = 40; scan < 80; ++scan) {
        truth.push_back(lap.ground_truth.poses[scan]);
        again.odometry.push_back(to_pose({500, -300, 140}) * truth.back());
    }
    Detector second = Detector::from_parameters(checked + "gate.odometry_m = 30\n");
    second.load_map(scratch / "first.map");
    second.start_session();
    Drive start = again;
    start.scans.resize(2);
    feed(second, start);
    EXPECT_FALSE(second.trajectory().is_linked(second.keyframes() - 1))
        << "two loops prove nothing";
    again.scans.erase(again.scans.begin(), again.scans.begin() + 2);
    again.odometry.erase(again.odometry.begin(), again.odometry.begin() + 2);
    EXPECT_GT(count(feed(second, again), Verdict::confirmed), 20);
    second.save_map(scratch / "both.map");

    Detector third = Detector::from_parameters(checked);
    third.load_map(scratch / "both.map");
    for (const Detector* detector : {&second, &third}) {
        const Detector::Trajectory trajectory = detector->trajectory();
        EXPECT_TRUE(trajectory.is_linked(trajectory.size() - 1));
        EXPECT_EQ(trajectory.stamp_ns(0), kFirstStampNs);
        EXPECT_LT(worst_error_m(trajectory, truth), 0.5);
    }
}

TEST_F(DetectorCandidates, AVisitorGetsVerdictsToo) {
    Detector detector = Detector::from_parameters(checked);
    feed(detector, lap);
    lap.scans.resize(30);
    const Candidates all = feed(detector, lap, true);
    EXPECT_EQ(all.front().verdict(), Verdict::ambiguous);
    EXPECT_EQ(count(all, Verdict::confirmed), 30);
}

TEST_F(DetectorCandidates, AMapOfVersion5OpensWithItsStampsAndSessions) {
    const fs::path stored = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/detector-v5.map";
    Detector detector = Detector::from_parameters(checked);
    detector.load_map(stored);
    const Detector::Trajectory trajectory = detector.trajectory();
    ASSERT_EQ(trajectory.size(), 2);
    EXPECT_EQ(trajectory.stamp_ns(0), kFirstStampNs);
    EXPECT_EQ(trajectory.stamp_ns(1), std::nullopt);
    EXPECT_TRUE(trajectory.is_linked(0));
    EXPECT_FALSE(trajectory.is_linked(1));
    detector.save_map(scratch / "again.map");
    EXPECT_EQ(read_file(scratch / "again.map"), read_file(stored));
}

TEST_F(DetectorCandidates, BadArgumentsAndPythonAreRefusedWithTheReason) {
    const auto refusal = [](const auto& call) { return error_of<std::runtime_error>(call); };
    const float number = 0;
    EXPECT_THAT(refusal([&] { return Detector::Scan(&number, 1, 4); }), mentions("stride"));
    EXPECT_THAT(refusal([] { return Detector::Scan(nullptr, 1, 16); }), mentions("pointer"));
    EXPECT_THAT(refusal([] { Detector::from_parameters("\nring.rnage_m = 3"); }),
                mentions("line 2", "ring.range_m"));
    scratch.write("own.py", "open(__file__ + '.ran', 'w')");
    EXPECT_THAT(refusal([&] { Detector::from_parameters("method = 'own.py'", scratch / ""); }),
                mentions("Python", "built-in"));
    EXPECT_FALSE(fs::exists(scratch / "own.py.ran"));
}

TEST(DetectorVersion, TheHeaderTheLibraryAndTheProgramAgree) {
    EXPECT_THAT(Detector::version(),
                testing::StartsWith(std::to_string(LOOPSCOPE_VERSION_MAJOR) + "." +
                                    std::to_string(LOOPSCOPE_VERSION_MINOR) + "."));
    EXPECT_THAT(run_program({built("loopscope-cli"), "--version"}).out,
                mentions(Detector::version()));
}

}  // namespace
}  // namespace loopscope::test
