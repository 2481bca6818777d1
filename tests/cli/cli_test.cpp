#include "tests/cli/cli.h"
#include "core/base/text.h"
#include "core/io/png.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class Cli : public testing::Test {
protected:
    Scratch scratch;
    std::string drive = write_block_drive(scratch / "my drive");
};

TEST(CliMethods, ListsEachWithItsParameters) {
    const Json fresco = cli_json({"methods"})["methods"][1];
    EXPECT_EQ(fresco["name"], "fresco");
    EXPECT_EQ(fresco["parameters"][0]["name"], "fresco.range_m");
    EXPECT_EQ(fresco["parameters"][0]["default"], 112);
    EXPECT_THAT(cli({"methods"}).out,
                mentions("scan-context.rings = 20", "protocol.radius_m = 10 m"));
}

TEST_F(Cli, ADeployedPresetBringsItsMethod) {
    EXPECT_EQ(cli_json({"eval", drive, "--preset", "sc-lio-sam"})["method"], "scan-context");
    const Finished refused = cli({"eval", drive, "--preset", "sc-lio-sam", "--method", "ring"});
    EXPECT_EQ(refused.exit_code, 2);
    EXPECT_THAT(refused.err, mentions("sc-lio-sam", "scan-context"));
}

TEST_F(Cli, InfoCountsAndChecks) {
    const Json scan = cli_json(
        {"info", scratch.write("one.bin", as_kitti_bin({{1, 2, 3}, {NAN, 0, 0}, {4, 5, 6}}))});
    EXPECT_EQ(scan["points"], 2);
    EXPECT_THAT(scan["warnings"].get<Words>(), testing::ElementsAre(mentions("dropped 1")));

    fs::resize_file(drive + "/sequences/00/velodyne/000009.bin", 5);
    const Json sequence = cli_json({"info", drive});
    EXPECT_EQ(sequence["scans"],
              std::distance(fs::directory_iterator(drive + "/sequences/00/velodyne"), {}));
    EXPECT_EQ(sequence["simulated"], true);
    EXPECT_NEAR(sequence["sensor_height_m"], 1.5, 0.05);
    EXPECT_THAT(sequence["warnings"].get<Words>(),
                testing::ElementsAre(mentions("000009.bin", "cut off")));
}

TEST_F(Cli, ExplainGivesVerdictsAndRemediesThatCanBePasted) {
    Words command = {"explain", drive, "--set", "consensus.threshold=0.001"};
    const Json all = cli_json(command);
    EXPECT_GT(all["causes"]["over-threshold"], 15);
    const Json& last = all["failures"].back();
    command.insert(command.end(), {"--query", last["query"].dump()});
    const Json one = cli_json(command)["failures"];
    ASSERT_EQ(one.size(), 1);
    EXPECT_EQ(one[0]["message"], last["message"]);
    for (const std::string& word : one[0]["remedies"][0]["options"].get<Words>())
        command.push_back(word);
    EXPECT_THAT(cli_json(command)["failures"], testing::IsEmpty());
}

TEST_F(Cli, ExportWritesLoopsAndATrajectoryThatReadsBack) {
    for (const std::string name : {"mended.tum", "mended.kitti"}) {
        const Json report = cli_json(
            {"export", drive, "--loops", scratch / "loops.csv", "--trajectory", scratch / name});
        EXPECT_LT(report["trajectory_error_m"]["after"], report["trajectory_error_m"]["before"]);
        EXPECT_EQ(std::ranges::count(read_text(scratch / "loops.csv"), '\n'),
                  report["loops"].get<int>() + 1);
        EXPECT_EQ(std::ranges::count(read_text(scratch / name), '\n'),
                  cli_json({"info", drive, "--poses", scratch / name})["scans"]);
    }
    EXPECT_THAT(cli({"export", drive}).err, mentions("--loops"));
}

TEST_F(Cli, ACloudThatUncheckedLoopsBendComesWithAWarning) {
    EXPECT_THAT(
        cli({"export", drive, "--cloud", scratch / "map.pcd", "--set", "consistency.enabled=false"})
            .err,
        mentions("not checked for consistency"));
}

TEST_F(Cli, EvalReportsWhatItsMatchesShow) {
    const Json report = cli_json({"eval", drive, "--matches", scratch / "matches.csv", "--method",
                                  "fresco", "--set", "fresco.threshold=0.3"});
    for (const char* field :
         {"recall_at_1", "max_f1", "recall_at_full_precision", "auc", "pose_success_rate"}) {
        EXPECT_GT(report[field].get<double>(), 0.7) << field;
    }
    const std::string csv = read_file(scratch / "matches.csv");
    const auto lines = split(trim(csv), '\n');
    EXPECT_THAT(std::string(lines[0]),
                testing::StartsWith("query,match,distance,x,y,yaw_deg,outcome,is_true,"));
    double true_matches = 0;
    int accepted = 0;
    for (const std::string_view line : std::span(lines).subspan(1)) {
        const auto cells = split(line, ',');
        true_matches += cells[7] == "1";
        accepted += parse_number(cells[2]) <= 0.3;
    }
    EXPECT_DOUBLE_EQ(report["recall_at_1"], true_matches / report["revisits"].get<double>());
    EXPECT_EQ(report["true_loops"].get<int>() + report["false_loops"].get<int>(), accepted);
    EXPECT_THAT(cli({"eval", drive}).out,
                mentions("(simulated)", "Protocol: keyframes every 2 m", "max F1"));
}

TEST_F(Cli, OptionsOverrideTheParameterFileWhichOverridesTheProject) {
    const std::string project = scratch.write(
        "a.loopscope",
        "drive.path = 'my drive'\n[settings]\nmethod = 'scan-context'\nprotocol.radius_m = 1\n"
        "protocol.exclude_m = 1\nprotocol.spacing_m = 1");
    const std::string parameters =
        scratch.write("p.toml", "[protocol]\nexclude_m = 2\nspacing_m = 2");
    const Json report = cli_json({"eval", "--set", "protocol.spacing_m=3", "--set",
                                  "fresco.rings=9", "--params", parameters, project});
    EXPECT_EQ(report["method"], "scan-context");
    EXPECT_EQ(report["parameters"]["protocol.radius_m"], 1);
    EXPECT_EQ(report["parameters"]["protocol.exclude_m"], 2);
    EXPECT_EQ(report["parameters"]["protocol.spacing_m"], 3);
    EXPECT_THAT(report["warnings"].get<Words>(),
                testing::ElementsAre(mentions("fresco.rings has no effect")));
}

TEST(CliPair, GivesThePoseInTheMapScansFrame) {
    const Scratch scratch;
    const Cloud structure = random_structure(1);
    const std::string map =
        scratch.write("map.bin", as_kitti_bin(joined(structure, flat_ground(1.8F))));
    const std::string query = scratch.write(
        "query.bin", as_kitti_bin(joined(seen_from({1.5, -1, 219}, structure), flat_ground(1.8F))));
    for (const Json& pose :
         {cli_json(
              {"pair", query, map, "--method", "fresco", "--images", scratch / "images"})["pose"],
          cli_json({"pair", query, map, "--refine", "--set", "refine.reach_m=0.2"})["pose"]}) {
        EXPECT_NEAR(pose["x"], 1.5, 0.2);
        EXPECT_NEAR(pose["y"], -1, 0.2);
        EXPECT_NEAR(pose["yaw_deg"], -141, 0.5);
    }
    EXPECT_EQ(read_grey_png(scratch / "images/query-polar.png").cols(), 60);

    const Json yaw_only = cli_json({"pair", query, map, "--method", "scan-context"})["pose"];
    EXPECT_TRUE(yaw_only["x"].is_null());
    EXPECT_NEAR(yaw_only["yaw_deg"], -141, 10);
}

TEST_F(Cli, SimulateWritesADriveThatCanBeMatchedAgainstAnother) {
    const std::string scene = scratch.write("block.toml", kBlockScene);
    EXPECT_EQ(
        cli_json({"simulate", scratch / "back", "--scene", scene, "--drive", "back"})["scans"], 24);
    EXPECT_GT(cli_json({"eval", scratch / "back", "--map", drive})["recall_at_1"], 0.9);

    const Finished refused = cli({"simulate", drive, "--scene", scene});
    EXPECT_EQ(refused.exit_code, 1);
    EXPECT_THAT(refused.err, mentions("not empty"));
}

TEST_F(Cli, TrainSavesAVocabularyThatEvalThenStates) {
    const Words small = {"--method", "bvmatch", "--set", "bvmatch.range_m=20",
                         "bvmatch.half_steps=false"};
    const auto with = [&](Words words) {
        words.insert(words.end(), small.begin(), small.end());
        return cli_json(words);
    };
    const std::string file = scratch / "words.safetensors";
    with({"train", drive, "--out", file});
    const Json reused = with({"eval", drive, "--set", "bvmatch.vocabulary=" + file});
    EXPECT_THAT(reused["model"].get<std::string>(), mentions("read from words.safetensors"));
    EXPECT_EQ(reused["pr_curve"], with({"eval", drive})["pr_curve"]);
}

TEST_F(Cli, CompareGivesEachContenderWhatEvalDoes) {
    const std::string plain = scratch.write(
        "plain.toml", "method = 'ring'\nring.variant = 'plain'\nprotocol.radius_m = 1");
    const Json contenders = cli_json({"compare", drive, "--protocol", "disco-mulran", "--thinning",
                                      "--with", "scan-context", plain})["contenders"];
    ASSERT_EQ(contenders.size(), 2);
    EXPECT_EQ(contenders[0]["pr_curve"], cli_json({"eval", drive, "--method", "scan-context",
                                                   "--set", "protocol.radius_m=3"})["pr_curve"]);
    EXPECT_EQ(contenders[1]["label"], "RING (variant=plain)");
    EXPECT_EQ(contenders[1]["parameters"]["protocol.radius_m"], 3);
    EXPECT_EQ(contenders[1]["thinning"][3]["map_spacing_m"], 100);
}

TEST_F(Cli, BadInputExitsWith1AndBadUsageWith2) {
    const std::vector<std::tuple<Words, int, std::string>> cases = {
        {{"eval", scratch / "gone"}, 1, "no such folder"},
        {{"eval", drive, "--poses", scratch.write("empty.txt", "")},
         1,
         "empty.txt: the file is empty"},
        {{"eval", drive, "--matches", scratch / "gone/m.csv"}, 1, "cannot be written"},
        {{"export", scratch.write("bare/0.bin", as_kitti_bin({{1, 2, 3}})).parent_path(),
          "--trajectory", scratch / "t.tum"},
         1,
         "no odometry"},
        {{"info", scratch.write("cut.bin", "123")}, 1, "cut off"},
        {{"pair", scratch / "gone.bin", scratch / "bare/0.bin"}, 1, "gone.bin: no such file"},
        {{"eval", drive, "--method", "bvmatch", "--set", "bvmatch.vocabulary=gone"},
         1,
         "gone: no such file"},
        {{"train", drive}, 2, "--method bvmatch"},
        {{}, 2, "subcommand"},
        {{"eval"}, 2, "SEQUENCE"},
        {{"eval", drive, "--fast"}, 2, "--fast"},
        {{"eval", drive, "--method", "fresko"}, 2, "Did you mean fresco"},
        {{"eval", drive, "--set", "radius_m=3"}, 2, "Did you mean protocol.radius_m"},
        {{"eval", drive, "--set", "fresco.rings=0"}, 2, "from 3 to 100"},
        {{"eval", "sample:autumn"}, 2, "summer, winter"},
    };
    for (const auto& [arguments, exit_code, message] : cases) {
        const Finished finished = cli(arguments);
        EXPECT_EQ(finished.exit_code, exit_code) << message;
        EXPECT_THAT(finished.err, mentions(message));
        EXPECT_EQ(finished.out, "");
    }
}

}  // namespace
}  // namespace loopscope::test
