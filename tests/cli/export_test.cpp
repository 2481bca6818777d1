#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/cli/cli.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(CliExport, ATrajectoryComesBackInTheAxesThatItWasGivenInOrSaysSo) {
    const Scratch scratch;
    const fs::path sequence = write_layout(plain_lap(), "kitti", scratch / "drive").path;
    const std::string given =
        cli_json({"info", sequence, "--set", "consistency.enabled=false"})["pose_file"];
    Words command = {"export", sequence,       "--odometry",
                     given,    "--trajectory", scratch / "out.kitti"};
    EXPECT_THAT(cli(command).err,
                mentions("exported poses are of the LiDAR", "camera", "--given-frames"));
    command.emplace_back("--given-frames");
    EXPECT_THAT(cli(command).err, testing::Not(mentions("exported poses")));
    const std::vector<Pose> cameras = read_trajectory(given).poses;
    const std::vector<Pose> written = read_trajectory(scratch / "out.kitti").poses;
    ASSERT_EQ(written.size(), cameras.size());
    for (std::size_t i = 0; i < cameras.size(); ++i)
        ASSERT_LT((written[i].matrix() - cameras[i].matrix()).norm(), 0.5) << i;
}

TEST(CliExport, AGraphHasOnlyConfirmedEdgesUnderTheReadersWeights) {
    const Scratch scratch;
    const Words command = {"export",  write_block_drive(scratch / "drive"),
                           "--loops", scratch / "a.g2o",
                           "--set",   "consensus.threshold=2"};
    const auto last_weight = [&] {
        return parse_number(split_words(read_file(scratch / "a.g2o")).back()).value_or(0);
    };
    EXPECT_THAT(cli(command).out, mentions("for g2o"));
    const std::string confirmed = read_file(scratch / "a.g2o");
    const double of_g2o = last_weight();
    Words all = command;
    all.emplace_back("--all-loops");
    EXPECT_THAT(cli(all).err, mentions("only the confirmed loops"));
    EXPECT_EQ(read_file(scratch / "a.g2o"), confirmed);
    all.insert(all.end(), {"--weights-for", "gtsam"});
    EXPECT_THAT(cli(all).out, mentions("for GTSAM"));
    EXPECT_NEAR(of_g2o / last_weight(), 4, 1e-4);
}

TEST(CliExport, EveryCommandWarnsOfScansInMillimetres) {
    const Scratch scratch;
    Pose to_millimetres = Pose::Identity();
    to_millimetres.linear() *= 1000;
    for (std::size_t i = 0; i < 12; ++i)
        scratch.write(fmt::format("scans/{:02}.bin", i),
                      as_kitti_bin(transformed(plain_lap().scans[i], to_millimetres)));
    std::string rows;
    for (std::size_t i = 0; i < 12; ++i) rows += to_kitti_row(plain_lap().poses[i]);
    scratch.write("odometry.txt", rows);
    for (Words command : {Words{"eval"},
                          {"explain"},
                          {"export", "--trajectory", scratch / "a.tum"},
                          {"report", "--out", scratch / "a.html"}}) {
        command.push_back(scratch.path());
        const Finished finished = cli(command);
        EXPECT_THAT(finished.err, mentions("input.unit=mm")) << command[0];
        EXPECT_TRUE(command[0] == "report" ||
                    finished.out.find("Do not trust") != std::string::npos)
            << command[0];
    }
}

TEST(CliInfo, ADamagedTableOfFixesIsNotTakenForPoints) {
    const Scratch scratch;
    EXPECT_THAT(
        cli({"info", scratch.write("a.csv", "time,lat,lon\nnan,48,9\n1600000000,48,9\n")}).err,
        mentions("line 2", "is not a time"));
}

TEST(CliExport, ANameThatIsNotUtf8GivesFilesThatOpen) {
    const Scratch scratch;
    const std::string drive = write_block_drive(scratch /
                                                "stra\xDF"
                                                "e");
    ASSERT_EQ(cli({"export", drive, "--parameters", scratch / "a.toml"}).exit_code, 0);
    EXPECT_EQ(cli({"report", drive, "--params", scratch / "a.toml", "--out", scratch / "a.html"})
                  .exit_code,
              0);
    const std::string html = read_file(scratch / "a.html");
    EXPECT_THAT(html, mentions("stra\uFFFDe"));
    EXPECT_TRUE(valid_utf8(html) == html);
}

}  // namespace
}  // namespace loopscope::test
