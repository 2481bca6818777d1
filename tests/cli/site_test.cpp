#include "core/base/files.h"
#include "tests/cli/cli.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"
#include "tests/support/sites.h"

namespace loopscope::test {
namespace {

TEST(CliLocate, GivesAPoseOrNullAndPairWarnsOfAMergedCloud) {
    const Scratch scratch;
    const PlainDrive lap = simulated_drive(kBlockScene, "lap");
    const std::string map = scratch.write("map.pcd", scan_bytes(merged(lap), "pcd"));
    const std::string scan = scratch.write("scan.pcd", scan_bytes(lap.scans[60], "pcd"));
    const Json pose = cli_json({"locate", scan, map})["pose"];
    EXPECT_NEAR(pose["x"].get<double>(), lap.poses[60](0, 3), 0.1);
    EXPECT_NEAR(pose["y"].get<double>(), lap.poses[60](1, 3), 0.1);
    EXPECT_THAT(cli({"pair", scan, map}).err, mentions("merged cloud", "locate"));

    const std::string stranger = scratch.write(
        "other.pcd", scan_bytes(joined(random_structure(2), flat_ground(1.8F)), "pcd"));
    const Json nowhere = cli_json({"locate", stranger, map});
    EXPECT_TRUE(nowhere["pose"].is_null());
    EXPECT_THAT(nowhere["doubt"].get<std::string>(), mentions("No place fits"));
}

TEST(CliExport, ThreeSessionsGiveAJointTrajectoryTheirOwnAndTheMapsFigures) {
    const Scratch scratch;
    const PlainDrive lap = simulated_drive(kBlockScene, "lap");
    const auto session = [&](int first, int end) {
        return write_session(lap, first, end, scratch / std::to_string(first)).path.string();
    };
    const std::string last = session(36, 70);
    const std::string first = session(0, 30);
    const Json json = cli_json({"export", "--map", first, "--map", session(14, 52), last,
                                "--trajectory", scratch / "out.kitti", "--each-session"});
    const auto own = [&](const char* name) { return read_file(scratch / name); };
    EXPECT_EQ(own("out.kitti"), own("out-1.kitti") + own("out-2.kitti") + own("out-3.kitti"));
    EXPECT_EQ(std::ranges::count(own("out-2.kitti"), '\n'), 38);
    EXPECT_TRUE(json["sessions"][2]["is_placed"].get<bool>());
    EXPECT_GT(json["sessions"][2]["loops"][1].get<int>(), 8);
    EXPECT_LT(json["map_quality"]["after"]["max_disagreement_m"].get<double>(), 0.3);

    const Finished refused = cli({"eval", last, "--map", first, "--map", scratch / "map.pcd"});
    EXPECT_EQ(refused.exit_code, 2);
    EXPECT_THAT(refused.err, mentions("map.pcd", "first map"));
}

}  // namespace
}  // namespace loopscope::test
