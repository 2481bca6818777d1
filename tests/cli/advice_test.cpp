#include <fmt/format.h>
#include <regex>

#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/reading.h"
#include "tests/cli/cli.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

/// Each test meets an error or a warning, does what it says, and gets the drive.
class Advice : public WrittenLap {
protected:
    static Words command(const std::string& name, const fs::path& path, const Words& options) {
        Words words = {name, path, "--set", "consistency.enabled=false"};
        words.insert(words.end(), options.begin(), options.end());
        return words;
    }

    /// The first group of the pattern in what `info` says on standard error.
    static std::string advice(const fs::path& path, const std::string& pattern,
                              const Words& options = {}) {
        const std::string said = cli(command("info", path, options)).err;
        std::smatch found;
        EXPECT_TRUE(std::regex_search(said, found, std::regex(pattern))) << said;
        return found.str(1);
    }

    /// Expects all scans, with a trajectory that fits them.
    static void expect_whole(const fs::path& path, const Words& options = {}) {
        const Json info = cli_json(command("info", path, options));
        EXPECT_EQ(info["scans"], kScans);
        EXPECT_TRUE(info["poses"] == kScans || info["has_odometry"] == true);
        for (const Json& finding : info["findings"])
            EXPECT_NE(finding["level"], "problem") << finding;
        EXPECT_THAT(info["warnings"].dump(), testing::Not(mentions("do not fit")));
    }

    fs::path write_tum(const fs::path& name) const {
        return write_rows(name, [&](auto i) { return seconds(i) + place(i) + xyzw(i); });
    }
};

TEST_F(Advice, OnAnotherClock) {
    write_stamped_scans();
    std::string rows;
    for (std::size_t i = 0; i < kScans + 3; ++i)
        rows += tum_row(stamp_of_scan(i) - stamp_of_scan(0), lap.poses[std::min(i, kScans - 1)]);
    scratch.write("poses.txt", rows);
    expect_whole(scratch.path(),
                 {"--set", advice(scratch.path(), R"((poses.time_offset_s=\S+) makes)")});
}

TEST_F(Advice, OnPosesThatNothingPairs) {
    write_scans([](auto i) {
        return fmt::format("scan-{}{}.pcd", static_cast<char>('a' + i / 20),
                           static_cast<char>('a' + i % 20));
    });
    std::string rows = read_text(write_tum("poses.txt"));
    scratch.write("poses.txt", rows + tum_row(stamp_of_scan(kScans), lap.poses.back()));
    write_rows(advice(scratch.path(), "TUM poses and a (times.txt)"), seconds);
    expect_whole(scratch.path());
}

TEST_F(Advice, OnFoldersThatHoldOnlyATrajectory) {
    const fs::path bag = scratch.write("run.mcap", mcap(bag_messages("lidar"), ""));
    scratch.write("save/transformations.pcd",
                  lio_sam_poses(lap.poses, static_cast<double>(stamp_of_scan(0)) / 1e9, 0.25));
    scratch.write("save/SurfMap.pcd", scan_bytes(lap.scans[0], "pcd"));
    expect_whole(
        bag, {"--poses",
              scratch / "save" / advice(scratch / "save", R"(LIO-SAM.* name (\S+) with --poses)")});
    write_tum("results/run_poses_tum.txt");
    expect_whole(bag, {"--odometry", scratch / "results" /
                                         advice(scratch / "results",
                                                R"(only the trajectory (\S+)\. .*--odometry)")});
}

TEST_F(Advice, OnSeveralDrivesInOneFolder) {
    write_numbered_scans("days/monday");
    write_numbered_scans("days/tuesday");
    write_tum("days/monday_poses.txt");
    expect_whole(scratch / "days" / advice(scratch / "days", R"(scans in both (\w+) and)"));

    for (const std::string sequence : {"00", "01"}) {
        write_numbered_scans("kitti/sequences/" + sequence + "/velodyne");
        write_tum("kitti/poses/" + sequence + ".txt");
    }
    expect_whole(advice(scratch / "kitti", R"(Open one, such as (.+)\.\n)"));

    const auto odometry = [&](std::size_t i) {
        return std::vector{
            Messages{true}.pose("/odom", stamp_of_scan(i), {"odom", "lidar", lap.poses[i]})};
    };
    scratch.write("bags/a.mcap", mcap(bag_messages("lidar", odometry), ""));
    std::ranges::reverse(lap.scans);
    scratch.write("bags/b.mcap", mcap(bag_messages("lidar"), ""));
    const std::string bag = advice(scratch / "bags", R"(Open one, such as (.+)\.\n)");
    expect_whole(bag, {"--pose-topic", advice(bag, R"(with --pose-topic (\w+))")});
}

TEST_F(Advice, OnFormatsAndColumns) {
    write_numbered_scans();
    const fs::path poses = write_rows("poses.txt", [&](auto i) { return seconds(i) + place(i); });
    scratch.write("poses.txt", advice(scratch.path(), "put the header (t x y z) above") + "\n" +
                                   read_text(poses));
    expect_whole(scratch.path());

    const auto odd_row = [&](std::size_t i) {
        return xyzw(i) + " 7 " + seconds(i) + place(i) + " 0.5";
    };
    write_rows("poses.txt", odd_row);
    advice(scratch.path(), "(a header) with such names");
    write_rows("poses.txt", odd_row, "qx qy qz qw fix t x y z sigma\n");
    expect_whole(scratch.path());

    std::string rows = read_text(write_tum("poses.txt"));
    rows.insert(rows.find(seconds(9)), "9 1 2 3 0 0 0 #N/A\n");
    scratch.write("poses.txt", rows);
    advice(scratch.path(), "line 10.*start the line with (#)");
    scratch.write("poses.txt", rows.insert(rows.find("9 1 2 3"), "#"));
    expect_whole(scratch.path());

    advice(scratch.path(), "(Leave out) --format", {"--format", "hba"});
}

TEST_F(Advice, OnADamagedLineNamesThatLineAndShiftsNoPose) {
    const std::string rows =
        "t,frame,x,y,z,qx,qy,qz,qw\n1,map,0,0,0,0,0,0,1\n2,map,1,0,0,0,0,0,1\n3,map,2\n";
    EXPECT_EQ(advice(scratch.write("a.csv", rows), R"(a.csv, line (\d+): found)"), "4");
    const std::string counted = to_kitti_row(lap.poses[0]) + "1 0 0 ? 0 1 0 0 0 0 1 0\n";
    EXPECT_EQ(advice(scratch.write("b.txt", counted), "line 2: .*number. (.*)"), "Mend it.");
}

TEST_F(Advice, OnUnitsAndFrames) {
    const PlainDrive right = lap;
    for (Cloud& cloud : lap.scans) {
        for (Point& point : cloud) point = {1000 * point.x, 1000 * point.y, 1000 * point.z};
    }
    write_numbered_scans();
    write_tum("poses.txt");
    expect_whole(scratch.path(), {"--set", advice(scratch.path(), "--set (input.unit=mm)")});

    for (std::size_t i = 0; i < kScans; ++i)
        lap.scans[i] = transformed(right.scans[i], lap.poses[i]);
    write_numbered_scans();
    fs::remove(scratch / "poses.txt");
    const Words in_world = {"--set", "input.frame=world"};
    expect_whole(scratch.path(),
                 {advice(scratch.path(), "name the trajectory with (--odometry)", in_world),
                  write_tum("elsewhere/a.txt"), in_world[0], in_world[1]});
}

TEST_F(Advice, OnAnUnclearUp) {
    for (Cloud& cloud : lap.scans) cloud = transformed(without_ground(cloud), turn_by(50, 0));
    write_numbered_scans();
    const Words angles = {"--set", advice(scratch.path(), R"(set (input.roll_deg=\S+) and)"),
                          "--set", advice(scratch.path(), R"(and (input.pitch_deg=\S+)\.\n)")};
    EXPECT_THAT(cli(command("info", scratch.path(), angles)).err,
                testing::Not(mentions("which way is up")));
    EXPECT_NEAR(parse_number(angles[1].substr(angles[1].find('=') + 1)).value_or(0), -50, 5);
}

TEST_F(Advice, OnAMissingOdometry) {
    write_numbered_scans();
    write_tum("poses.txt");
    const Words out = {"--trajectory", scratch / "out/a.tum"};
    fs::create_directory(scratch / "out");
    EXPECT_THAT(cli(command("export", scratch.path(), out)).err,
                mentions("--odometry", "odometry.from_scans=always"));
    for (Words options : {Words{"--odometry", scratch / "poses.txt"},
                          Words{"--set", "odometry.from_scans=always"}}) {
        options.insert(options.end(), out.begin(), out.end());
        EXPECT_EQ(cli(command("export", scratch.path(), options)).exit_code, 0) << options[0];
    }
}

TEST_F(Advice, OnAGraphWhoseScansAreNotNamedByVertex) {
    write_stamped_scans();
    fs::remove(open().scans[5]);
    const std::string graph =
        scratch.write("elsewhere/graph.g2o", to_g2o(lap.poses, {{2, 30, Pose::Identity()}}));
    Words options = {"--set", "audit.loops=" + graph, "--set", "odometry.from_scans=never"};
    EXPECT_THAT(cli(command("eval", scratch.path(), options)).err,
                mentions("40 vertices", "--poses"));
    options.insert(options.end(), {"--poses", write_tum("elsewhere/a.txt")});
    EXPECT_EQ(cli_json(command("eval", scratch.path(), options))["keyframes"], 1);
}

TEST_F(Advice, EvalNamesThePresetThatTheDataCheckSuggests) {
    for (Cloud& cloud : lap.scans)
        std::erase_if(cloud, [](const Point& point) { return point.x < std::abs(point.y); });
    write_numbered_scans();
    write_tum("odometry.txt");
    Words options = {"--method", "ring", "--protocol", "default"};
    EXPECT_THAT(cli(command("eval", scratch.path(), options)).err,
                mentions("--preset narrow-view"));
    options.insert(options.end(), {"--preset", "narrow-view"});
    const Finished mended = cli(command("eval", scratch.path(), options));
    EXPECT_THAT(mended.out, mentions("imitate.lidar"));
    EXPECT_THAT(mended.err, testing::Not(mentions("--preset")));
}

TEST(Slurm, EachShardAndTheMergeAskForTheirCores) {
    const Scratch scratch;
    const fs::path log = scratch / "calls";
    fs::permissions(scratch.write("sbatch", "#!/bin/sh\necho \"$@\" >> \"$CALLS\"\necho 7\n"),
                    fs::perms::owner_all);
    const Finished finished = run_program(
        {"env", "PATH=" + scratch.path().string() + ":/usr/bin:/bin", "CALLS=" + log.string(),
         "LOOPSCOPE_CPUS=6", LOOPSCOPE_SOURCE_DIR "/packaging/cluster/tune.sbatch", "3", "drive"});
    EXPECT_EQ(finished.exit_code, 0) << finished.err;
    const std::string calls = read_text(log);
    EXPECT_THAT(split(trim(calls), '\n'),
                testing::ElementsAre(mentions("--cpus-per-task=6", "--array=1-3"),
                                     mentions("--cpus-per-task=6", "afterok:7")));
}

}  // namespace
}  // namespace loopscope::test
