#include <algorithm>

#include "core/base/text.h"
#include "tests/cli/cli.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

Json without_times(Json json) {
    for (const char* finalist : {"start", "best"}) json[finalist].erase("ms_per_keyframe");
    for (Json& trial : json["trials"]) trial.erase("ms_per_keyframe");
    json.erase("file");
    return json;
}

class Tune : public testing::Test {
protected:
    Words tune(const std::string& out, const Words& more = {}) const {
        Words words = {"tune",     drive, "--method", "scan-context",
                       "--trials", "14",  "--out",    scratch / out};
        words.insert(words.end(), more.begin(), more.end());
        return words;
    }

    std::vector<fs::path> trial_files(const std::string& out) const {
        std::vector<fs::path> files;
        std::error_code ignored;
        for (const auto& entry :
             fs::recursive_directory_iterator(scratch / (out + ".trials"), ignored)) {
            if (entry.path().extension() == ".json") files.push_back(entry.path());
        }
        return files;
    }

    Scratch scratch;
    std::string drive = write_block_drive(scratch / "=1+1", "lap") / "sequences/00";
};

TEST_F(Tune, ItsFileReproducesItsResult) {
    const Json tuned = cli_json(tune("a.toml", {"--set", "accept.rule=no-false-loops"}));
    const Finished again = cli({"eval", drive, "--params", scratch / "a.toml", "--json"});
    const Json evaluated = Json::parse(again.out);
    for (const char* figure : {"max_f1", "recall", "true_loops", "false_loops"})
        EXPECT_EQ(evaluated[figure], tuned["sequences"][0][figure]) << figure;
    EXPECT_EQ(evaluated["threshold"], tuned["threshold"]);
    EXPECT_EQ(evaluated["false_loops"], 0);
    EXPECT_THAT(again.err, testing::Not(mentions("warning")));
}

TEST_F(Tune, ShardsAndTheirMergeEqualOneProcess) {
    const Json whole = without_times(cli_json(tune("whole.toml")));
    for (const char* shard : {"3/3", "1/3"}) cli_json(tune("parts.toml", {"--shard", shard}));
    EXPECT_THAT(cli(tune("parts.toml", {"--merge"})).err,
                mentions("has no trial 4", "every shard"));
    cli_json(tune("parts.toml", {"--shard", "2/3", "--threads", "1"}));
    EXPECT_EQ(without_times(cli_json(tune("parts.toml", {"--merge"}))), whole);
    EXPECT_EQ(read_file(scratch / "parts.toml"), read_file(scratch / "whole.toml"));
    EXPECT_EQ(cli(tune("parts.toml", {"--merge", "--seed", "2"})).exit_code, 1)
        << "another search does not take these trials";
}

TEST_F(Tune, AKilledSearchResumesToTheSameResult) {
    const Json whole = without_times(cli_json(tune("whole.toml")));
    // The search is killed as soon as its third trial is on disk.
    Words killed = {
        "sh",
        "-c",
        R"(folder=$1; shift; "$@" & until [ -e "$folder"/*/2.json ] || ! kill -0 $!; do :; done; kill -9 $!; wait)",
        "sh",
        scratch / "killed.toml.trials",
        built("loopscope-cli")};
    std::ranges::replace_copy(tune("killed.toml"), std::back_inserter(killed), std::string("14"),
                              std::string("100000"));
    run_program(killed);
    ASSERT_FALSE(fs::exists(scratch / "killed.toml"));
    ASSERT_GE(trial_files("killed.toml").size(), 3);
    fs::resize_file(trial_files("killed.toml")[0], 10);

    const Finished resumed = cli(tune("killed.toml", {"--json"}));
    EXPECT_THAT(resumed.err, mentions("earlier trials"));
    EXPECT_EQ(without_times(Json::parse(resumed.out)), whole);
    EXPECT_EQ(read_file(scratch / "killed.toml"), read_file(scratch / "whole.toml"));
}

TEST_F(Tune, ASequencesNameStaysTextInTheTableAndTheReport) {
    cli_json(
        tune("a.toml", {"--table", scratch / "trials.csv", "--vary", "scan-context.rings=10,30"}));
    EXPECT_THAT(read_file(scratch / "trials.csv"), mentions(",scan-context.rings\n'=1+1/00,0,"));
    fs::rename(scratch / "=1+1", scratch / "<script>");
    cli_json({"report", scratch / "<script>", "--method", "scan-context", "--set",
              "scan-context.threshold=0.6", "--out", scratch / "a.html"});
    const std::string page = read_file(scratch / "a.html");
    EXPECT_THAT(page, mentions("&#60;script&#62;/00 (simulated)", "keyframes every 2 m",
                               "scan-context.rings", "<svg", "false positive. Look-alike",
                               "src=\"data:image/png;base64,iVBOR"));
    for (const char* absent : {"<script", "http:", "https:", "href="})
        EXPECT_EQ(page.find(absent), std::string::npos) << absent;
}

TEST_F(Tune, ARequirementFailsTheRunOnlyWhenUnmet) {
    const auto require = [&](const char* text) {
        return cli(
            {"eval", drive, "--method", "ring", "--require", "keyframes>10", "--require", text});
    };
    EXPECT_EQ(require("recall_at_full_precision>=0.5").exit_code, 0);
    EXPECT_EQ(require(" Translation_Error_M.median < 1,5").exit_code, 0);
    const Finished unmet = require("max_f1>1");
    EXPECT_EQ(unmet.exit_code, 1);
    EXPECT_THAT(unmet.err, mentions("max_f1>1 is not met: it is"));
    EXPECT_THAT(unmet.out, mentions("max F1"));
    EXPECT_THAT(require("max_fl>0").err, mentions("Did you mean max_f1?"));
    EXPECT_EQ(require("max_f1").exit_code, 2);
}

}  // namespace
}  // namespace loopscope::test
