#include "tests/cli/cli.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class Experiments : public testing::Test {
protected:
    Scratch scratch;
    std::string lap = write_block_drive(scratch / "lap");
};

TEST_F(Experiments, EachPaperPrintsItsTablesWithFigures) {
    for (const char* paper : {"fresco", "ring", "bvmatch", "disco", "stereo"}) {
        // The lap is too short to leave out 100 keyframes.
        const Json json =
            cli_json({"experiment", paper, lap, "--set", "protocol.exclude_keyframes=0",
                      "protocol.exclude_m=50", "refine.method=fast-gicp", "refine.voxel_m=1",
                      "lidar-orb.keypoints=200"});
        EXPECT_EQ(json["preset"], "paper");
        EXPECT_GE(json["tables"].size(), 2) << paper;
        for (const Json& table : json["tables"]) {
            EXPECT_GT(table["revisits"], 0) << table;
            for (const Json& figure : table["rows"].back()) EXPECT_FALSE(figure.is_null()) << table;
        }
    }
}

TEST_F(Experiments, ATableHasTheFiguresOfEvalUnderThePapersProtocol) {
    const Json table =
        cli_json({"experiment", "ring", lap, "--set", "sensor.height_m=1.5"})["tables"][0];
    const Json eval = cli_json({"eval", lap, "--preset", "sc-50", "--protocol", "ring-20", "--set",
                                "sensor.height_m=1.5"});
    const Json& sc_50 = table["rows"][4];
    EXPECT_EQ(sc_50["approach"], "SC-50");
    EXPECT_EQ(sc_50["Max F1"], eval["max_f1"]);
    EXPECT_EQ(sc_50["AUC"], eval["auc"]);
    EXPECT_EQ(eval["parameters"]["scan-context.rings"], 120);
    EXPECT_EQ(eval["parameters"]["scan-context.candidates"], 50);
}

TEST_F(Experiments, ATableWithNoRevisitIsEmptyAndSaysWhy) {
    const Finished finished =
        cli({"experiment", "disco", write_block_drive(scratch / "back", "back")});
    EXPECT_THAT(finished.err, mentions("no revisit"));
    EXPECT_THAT(finished.out, testing::AllOf(mentions("(simulated)", "DiSCO-occupied"),
                                             testing::Not(mentions("0.00"))));
    const Finished unknown = cli({"experiment", "rings", lap});
    EXPECT_EQ(unknown.exit_code, 2);
    EXPECT_THAT(unknown.err, mentions("Did you mean ring?"));
}

TEST_F(Experiments, CompareGoesOnWithoutAMethodThatNeedsIntensity) {
    const fs::path back = write_block_drive(scratch / "back", "back");
    for (const auto& entry : fs::recursive_directory_iterator(back)) {
        if (entry.path().extension() != ".bin") continue;
        std::string bytes = read_file(entry.path());
        for (std::size_t at = 12; at < bytes.size(); at += 16) bytes.replace(at, 4, 4, '\0');
        write_atomically(entry.path(), bytes);
    }
    const Finished all = cli({"compare", back, "--set", "consistency.enabled=false"});
    EXPECT_EQ(all.exit_code, 0);
    EXPECT_THAT(all.err, mentions("LiDAR ORB", "is left out", "needs scans with intensity"));
    EXPECT_THAT(all.out, mentions("BV-SIFT"));
    EXPECT_EQ(cli({"compare", back, "--with", "lidar-orb"}).exit_code, 1);
}

TEST_F(Experiments, RobustnessWritesItsFiguresAndPlots) {
    const Json json =
        cli_json({"robustness", lap, "--with", "ring", "scan-context", "--sweep", "range_m",
                  "--values", "120", "6", "--out", scratch / "r.csv", "--plot", scratch / "r.svg"});
    const Json& steps = json["sweeps"][0]["contenders"][0]["steps"];
    EXPECT_GT(steps[0]["recall"], 0.7);
    EXPECT_LT(steps[1]["recall"], 0.2);
    EXPECT_EQ(std::ranges::count(read_file(scratch / "r.csv"), '\n'), 5);
    EXPECT_THAT(read_file(scratch / "r.svg"),
                mentions("<svg", "(simulated)", "Scan Context", "range (m)"));
    EXPECT_EQ(cli({"robustness", lap, "--sweep", "fog"}).exit_code, 2);
    EXPECT_EQ(cli({"robustness", lap, "--sweep", "beams", "--plot", "r.png"}).exit_code, 2);
}

}  // namespace
}  // namespace loopscope::test
