#include <fmt/format.h>

#include "core/config/parameter_file.h"
#include "core/diagnosis/verdict.h"
#include "core/evaluation/named_protocols.h"
#include "core/export/graph_files.h"
#include "core/io/poses/g2o.h"
#include "core/io/reading.h"
#include "core/methods/consensus/parameters.h"
#include "core/pipeline/store/scan_source.h"
#include "core/project/open_drive.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::Contains;

/// Round a circle, in steps of 0.2 m.
std::vector<Pose> circle_walk(double around_m, double length_m) {
    std::vector<Pose> path;
    for (int step = 0; 0.2 * step < length_m; ++step)
        path.push_back(to_pose({0, 0, 360 * 0.2 * step / around_m}) *
                       to_pose({around_m / (2 * kPi), 0, 0}));
    return path;
}

ResolvedConfig resolved(const std::string& preset, const std::vector<std::string>& settings,
                        DriveFacts facts = {}) {
    facts.profile.reach_m = 30;
    return {user_config_of("consensus", preset, settings), facts};
}

TEST(SmallDrives, GetAScaledProtocolAndOthersKeepTheDefault) {
    EXPECT_EQ(protocol_scale_for(circle_walk(64, 64), false), 0.25);
    EXPECT_EQ(protocol_scale_for(circle_walk(20, 22), false), 0.1);
    EXPECT_LT(protocol_scale_for(circle_walk(50, 500), false), 1);  // Many laps of one hall.
    EXPECT_EQ(protocol_scale_for(circle_walk(120, 130), false), 1);

    const ResolvedConfig small = resolved("auto", {}, {.protocol_scale = 0.25});
    EXPECT_EQ(small.values[kExclude], 12.5);
    EXPECT_THAT(small.warnings, Contains(mentions("too small", "true within 2.5 m")));
    EXPECT_EQ(resolved("paper", {}, {.protocol_scale = 0.25}).values[kExclude], 50);
    EXPECT_EQ(
        resolved("auto", {"protocol.name=default"}, {.protocol_scale = 0.25}).values[kExclude], 50);
}

TEST(LargestOffset, FollowsTheRadiusButAStoredThresholdKeepsItsMeaning) {
    using consensus::kMaxOffset;
    EXPECT_EQ(resolved("paper", {"protocol.name=bvmatch"}).values[kMaxOffset], 25);
    EXPECT_EQ(resolved("auto", {"protocol.radius_m=3"}).values[kMaxOffset], 3);
    EXPECT_EQ(
        resolved("auto", {"protocol.radius_m=3", "consensus.max_offset_m=7"}).values[kMaxOffset],
        7);

    const Scratch scratch;
    const auto loaded = [](const fs::path& file) {
        UserConfig user_config;
        apply_parameter_file(file, user_config);
        return ResolvedConfig(user_config, {}).values[kMaxOffset];
    };
    EXPECT_EQ(loaded(scratch.write(
                  "old.toml",
                  "format_version = 1\nprotocol.name = 'bvmatch'\nconsensus.threshold = 0.7\n")),
              10);
    save_parameter_file(
        user_config_of("consensus", "auto", {"protocol.name=bvmatch", "consensus.threshold=0.7"}),
        scratch / "new.toml");
    EXPECT_EQ(loaded(scratch / "new.toml"), 25);
}

TEST(Submaps, HoldNoPointOfAKeyframeThatTheyMayMatch) {
    const Scratch scratch;
    const Drive drive = read_drive({write_block_drive(scratch / "lap")});
    ScanSource source(drive);
    for (const char* exclusion : {"protocol.exclude_m=10", "protocol.exclude_m=30"}) {
        const ResolvedConfig config =
            resolved("narrow-view", {exclusion, "imitate.lidar=true", "imitate.history_m=200"},
                     {.can_accumulate = true});
        EXPECT_THAT(config.warnings, Contains(mentions("accumulated over only")));
        const Schedule schedule = schedule_within(drive.ground_truth.poses, config.values);
        for (const std::size_t query : {20, 35, 70}) {
            const int scan = schedule.queries[query];
            const int oldest =
                scan - std::ranges::max(source.local_points(scan, config.values).frames_back);
            EXPECT_LT(oldest, scan);
            EXPECT_GT(oldest, schedule.database[schedule.eligible[query] - 1]);
        }
    }
    const ResolvedConfig indoor =
        resolved("narrow-view", {"protocol.name=indoor"}, {.can_accumulate = true});
    EXPECT_FALSE(indoor.values[kImitate]);
    EXPECT_THAT(indoor.warnings, Contains(mentions("No submaps")));
    EXPECT_EQ(resolved("narrow-view", {}, {.has_map = true, .can_accumulate = true})
                  .values[kImitateHistory],
              120);
}

TEST(BeyondTheRadius, ARightAlignmentIsCountedApartAndCalledSo) {
    const Scratch scratch;
    Job job;
    Study study(read_drive({write_block_drive(scratch / "lap")}), std::nullopt, {}, job);
    const Result result = study.run(
        study.resolve(user_config_of(
            "consensus", "auto",
            {"protocol.radius_m=0.1", "consensus.max_offset_m=10", "consistency.enabled=false"})),
        job);
    const Loop& last = result.loops.back();
    EXPECT_EQ(outcome_of(last, 0.7), Outcome::false_loop);
    EXPECT_THAT(verdict_on(last, 0.7, result.config), mentions("rightly aligned", "0.1 m radius"));
    EXPECT_GT(result.false_loops_beyond_radius(0.7), 15);
    EXPECT_LT(result.false_loops_beyond_radius(5), result.metrics.at(5).false_loops);
}

TEST(Rivals, AreNamedWhereTwoDistantPlacesFitAlikeAndNotWhereOnePlaceWasPassedTwice) {
    const Scratch scratch;
    Drive drive = read_drive({write_block_drive(scratch / "lap")});
    const auto last_loop = [&] {
        Job job;
        Study study(drive, std::nullopt, {}, job);
        const Result result = study.run(
            study.resolve(user_config_of(
                "consensus", "auto", {"consensus.track_weight=0", "consistency.enabled=false"})),
            job);
        return std::pair(result.loops.back(), verdict_on(result.loops.back(), 0.7, result.config));
    };
    const Loop plain = last_loop().first;
    EXPECT_EQ(plain.second_place, -1);
    drive.scans[plain.match + 1] = drive.scans[plain.match];
    EXPECT_EQ(last_loop().first.second_place, -1);
    drive.scans[60] = drive.scans[plain.match];
    const auto [doubted, verdict] = last_loop();
    EXPECT_EQ(std::max(doubted.match, doubted.second_place), 60);
    EXPECT_THAT(verdict, mentions("fits nearly as well"));
}

using WrittenStudies = WrittenLap;

TEST_F(WrittenStudies, AnAuditGoesByFileNumbersOrTimesWhereScansAreLost) {
    const std::string graph = scratch.write(
        "graph.g2o", to_g2o(lap.poses, {{2, 30, Pose::Identity()}, {5, 33, Pose::Identity()}}));
    write_rows("poses.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    for (const bool has_times : {false, true}) {
        fs::remove_all(scratch / "scans");
        has_times ? write_stamped_scans() : write_numbered_scans();
        fs::remove(open().scans[5]);
        Job job;
        Study study(open(), std::nullopt, {}, job);
        const Result result =
            study.run(study.resolve(user_config_of(
                          "ring", "auto", {"audit.loops=" + graph, "consistency.enabled=false"})),
                      job);
        ASSERT_EQ(result.loops.size(), 1);
        EXPECT_EQ(std::pair(result.loops[0].query, result.loops[0].match), std::pair(29, 2));
        EXPECT_THAT(result.warnings, Contains(mentions("1 edge", "vertex 5")));
    }
}

TEST_F(WrittenStudies, ExportsAreInTheFrameOfASensorThatWasStoodUpright) {
    const Pose T_vehicle_sensor = turn_by(40, 10);
    for (std::size_t i = 0; i < kScans; ++i) {
        lap.scans[i] = transformed(lap.scans[i], T_vehicle_sensor.inverse());
        lap.poses[i] = lap.poses[i] * T_vehicle_sensor;
    }
    write_numbered_scans();
    write_rows("odometry.txt", [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    Job job;
    Drive drive = open();
    drive.reading.set(kScanOdometry, "never");  // The poses are then exact.
    const Study study(std::move(drive), std::nullopt, {}, job);
    const std::vector<Pose>& upright = study.drive().odometry;
    ASSERT_GT(upright[0](2, 2), 0.99);
    expect_lap(read_trajectory(scratch.write("out/a.tum", trajectory_file_content(
                                                              "a.tum", study.drives(), upright)))
                   .poses);

    const std::vector<GraphEdge> loops = {{3, 35, upright[3].inverse() * upright[35]}};
    const fs::path graph =
        scratch.write("out/a.g2o", loops_file_content("a.g2o", study, loops, job));
    expect_lap(read_trajectory(graph).poses);
    for (const GraphEdge& edge : read_g2o_edges(graph))
        EXPECT_TRUE(
            edge.T_from_to.isApprox(lap.poses[edge.from].inverse() * lap.poses[edge.to], 1e-4));
}

TEST(SmallDrives, ARealWalkOf64MetresHasItsRevisits) {
    SKIP_WITHOUT_REAL_DATA();
    Job job;
    const auto study = open_study({{real_data("hku-handheld/first")}}, job);
    const Result result = study->run(
        study->resolve(user_config_of("consensus", "auto", {"consistency.enabled=false"})), job);
    EXPECT_GT(result.metrics.revisits, 5);
    EXPECT_GT(result.metrics.best_f1.f1(), 0.85);
}

}  // namespace
}  // namespace loopscope::test
