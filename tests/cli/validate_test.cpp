#include "core/project/project.h"
#include "tests/cli/cli.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class Validate : public testing::Test {
protected:
    static Words with_ring(Words words) {
        words.insert(words.end(), {"--method", "ring", "--set", "accept.rule=no-false-loops",
                                   "consistency.enabled=false"});
        return words;
    }

    Scratch scratch;
    std::string lap = write_block_drive(scratch / "lap");
    std::string laps = write_block_drive(scratch / "laps", "laps");
    std::string file = scratch / "deployed.toml";
};

TEST_F(Validate, ItsFileGivesEachDriveTheFiguresOfItsRow) {
    const Json json = cli_json(with_ring({"validate", lap, "--holdout", laps, "--out", file}));
    EXPECT_EQ(json["accept_score"], "relative");
    EXPECT_LT(json["forecast"]["false_per_km"], 0.11);
    EXPECT_THAT(read_file(file), mentions("ring.relative_threshold", "false positives per km"));
    for (const auto& [row, drive] : {std::pair(0, lap), {1, laps}}) {
        const Json evaluated = cli_json({"eval", drive, "--params", file});
        EXPECT_EQ(evaluated["relative_threshold"], json["relative_threshold"]);
        for (const char* figure : {"true_loops", "false_loops", "recall"})
            EXPECT_EQ(evaluated[figure], json["sequences"][row][figure]) << figure;
    }
    // A drive that is held out has no say, so leaving it out changes nothing.
    EXPECT_EQ(json["sequences"][1]["left_out"]["placed_at"], json["relative_threshold"]);
    EXPECT_EQ(cli_json(with_ring({"export", lap, "--parameters", file}))["relative_threshold"],
              json["relative_threshold"]);
}

TEST_F(Validate, AProjectsListServesValidateAndExport) {
    save_project({.drive = {lap}, .drives = {{{laps}}}}, scratch / "a.loopscope");
    const Json listed = cli_json(with_ring({"validate", scratch / "a.loopscope"}));
    EXPECT_EQ(listed, cli_json(with_ring({"validate", lap, laps})));
    EXPECT_NE(listed["sequences"][0]["left_out"]["placed_at"], listed["relative_threshold"]);
    EXPECT_EQ(cli_json(with_ring(
                  {"export", scratch / "a.loopscope", "--parameters", file}))["relative_threshold"],
              listed["relative_threshold"]);
}

TEST_F(Validate, AFixedThresholdIsOnlyCheckedAndItsFalsePositivesAreListed) {
    const Json json =
        cli_json({"validate", lap, laps, "--method", "ring", "--set", "ring.threshold=1"});
    EXPECT_EQ(json["threshold"], 1);
    const Json& row = json["sequences"][1];
    EXPECT_GT(row["false_loops"], 0);
    EXPECT_EQ(row["false_positives"].size(), row["false_loops"]);
    EXPECT_TRUE(row["left_out"].is_null());
}

TEST_F(Validate, ADriveIsNeverItsOwnHoldOutNotEvenAsACopy) {
    fs::copy(lap, scratch / "copy", fs::copy_options::recursive);
    for (const char* command : {"validate", "tune"}) {
        for (const std::string& held_out :
             {lap, lap + "/sequences/00", (scratch / "copy").string()}) {
            const Finished refused =
                cli(with_ring({command, lap, "--holdout", held_out, "--out", file}));
            EXPECT_EQ(refused.exit_code, 2) << command << " " << held_out;
            EXPECT_THAT(refused.err, mentions("its own hold-out"));
        }
    }
    EXPECT_FALSE(fs::exists(file));
}

TEST_F(Validate, ASystemThatTakesOnlyARawThresholdIsToldWhatThatCosts) {
    const Finished exported =
        cli({"export", lap, "--method", "scan-context", "--preset", "sc-lio-sam", "--sc-lio-sam",
             scratch / "a.yaml", "--sc-a-loam", scratch / "a.launch"});
    for (const std::string& text :
         {exported.err, read_file(scratch / "a.yaml"), read_file(scratch / "a.launch")})
        EXPECT_THAT(text,
                    mentions("only a raw threshold", "map of 10.0 km", "the relative score gives"));
}

TEST_F(Validate, TheSubmapMethodsAreExportedUnderTheirAuthorsNames) {
    const auto exported = [&](const std::string& method, const std::string& threshold) {
        const std::string file = scratch / (method + ".yaml");
        const Finished finished =
            cli({"export", lap, "--method", method, "--preset", "paper", "--" + method, file,
                 "--set", "consistency.enabled=false", method + ".threshold=" + threshold});
        EXPECT_THAT(finished.err, mentions("Check the threshold there"));
        return read_file(file);
    };
    EXPECT_THAT(exported("std", "0.25"),
                mentions("\nicp_threshold: 0.749999\n", "\nvoxel_size: 2.0\n",
                         "\nmaximum_corner_num: 100\n", "\nsub_frame_num: 10\n"));
    EXPECT_THAT(exported("btc", "0.8"),
                mentions("%YAML:1.0\n", "\nicp_threshold: 0.199999\n",
                         "\nsimilarity_threshold: 0.7\n", "\nuseful_corner_num: 500\n"));
    EXPECT_THAT(exported("map-closures", "0.49"),
                mentions("\ninliers_threshold: 5\n", "\ndensity_map_resolution: 0.5\n"));

    const Finished refused = cli({"export", lap, "--method", "ring", "--std", scratch / "no.yaml"});
    EXPECT_EQ(refused.exit_code, 2);
    EXPECT_FALSE(fs::exists(scratch / "no.yaml"));
}

}  // namespace
}  // namespace loopscope::test
