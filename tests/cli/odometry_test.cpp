#include "core/evaluation/trajectory_error.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/cli/cli.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class CliScansAlone : public testing::Test {
protected:
    /// File i holds scan i × stride, counted round the lap.
    std::string write_scans(std::size_t stride) const {
        const std::vector<Cloud>& scans = plain_lap().scans;
        for (std::size_t i = 0; i < scans.size(); ++i)
            scratch.write("scans/" + std::to_string(1000 + i) + ".bin",
                          as_kitti_bin(scans[i * stride % scans.size()]));
        return scratch / "scans";
    }

    Scratch scratch;
};

TEST_F(CliScansAlone, GiveAnOdometryLoopsAndACorrectedTrajectory) {
    const Json json =
        cli_json({"export", write_scans(1), "--scan-odometry", scratch / "odometry.kitti",
                  "--trajectory", scratch / "corrected.kitti"});
    EXPECT_GT(json["loops"], 15);
    for (const char* file : {"odometry.kitti", "corrected.kitti"})
        EXPECT_LT(trajectory_error_m(read_trajectory(scratch / file).poses, plain_lap().poses),
                  0.3);
}

TEST_F(CliScansAlone, ThatAreNoSequenceGetAMessageAndPlainRetrieval) {
    const std::string folder = write_scans(37);
    const Finished finished = cli({"eval", folder, "--matches", scratch / "matches.csv"});
    EXPECT_EQ(finished.exit_code, 0);
    EXPECT_THAT(finished.err, mentions("not a sequence"));
    EXPECT_GT(std::ranges::count(read_file(scratch / "matches.csv"), '\n'), 50);
    EXPECT_THAT(cli({"export", folder, "--scan-odometry", scratch / "a.kitti"}).err,
                mentions("no odometry was estimated"));
    EXPECT_FALSE(fs::exists(scratch / "a.kitti"));
}

TEST_F(CliScansAlone, CanStandInForAPoorOdometry) {
    const std::string lap = write_block_drive(scratch / "lap");
    const auto error_m = [&](const std::string& when) {
        return cli_json({"export", lap, "--set", "odometry.from_scans=" + when, "--trajectory",
                         scratch / "a.kitti"})["trajectory_error_m"]["before"]
            .get<double>();
    };
    EXPECT_LT(error_m("always"), error_m("auto") / 2);
}

}  // namespace
}  // namespace loopscope::test
