#include <algorithm>

#include "core/base/text.h"
#include "tests/cli/cli.h"
#include "tests/support/bag_writer.h"
#include "tests/support/bytes.h"
#include "tests/support/layout_writer.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(CliReading, AHeaderThatClaimsTwoBillionPointsIsRefusedUnderAMemoryCap) {
    const Scratch scratch;
    std::string cdr = scan_bytes({{1, 2, 3}}, "cdr");
    cdr.replace(cdr.find("lidar") + 12, 4, bytes_of(2'000'000'000U));
    for (const auto& [name, content] : std::vector<std::pair<std::string, std::string>>{
             {"a.pcd", "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 2000000000\nDATA binary\n"},
             {"a.ply",
              "ply\nformat ascii 1.0\nelement vertex 2000000000\nproperty float x\nproperty float "
              "y\nproperty float z\nend_header\n"},
             {"a.npy", npy_bytes<float>("'<f4'", "(2000000000, 3)", {1})},
             {"a.mcap", mcap({{"/points", "sensor_msgs/PointCloud2", 1, cdr}}, "zstd")}}) {
        // The cap is on memory, and on a second of processor time.
        const Finished refused =
            run_program({"prlimit", "--as=1000000000", "--cpu=1", built("loopscope-cli"), "info",
                         scratch.write(name, content), "--threads", "2"});
        EXPECT_EQ(refused.exit_code, 1) << name;
        EXPECT_THAT(refused.err,
                    testing::AllOf(mentions(name), testing::ContainsRegex("2,?000,?000,?000")));
    }
}

TEST(CliReading, InfoGivesEachFindingWithTheOptionsThatMendIt) {
    const Scratch scratch;
    PlainDrive lap = plain_lap();
    for (Pose& pose : lap.poses) pose = pose * to_pose({0, 0, 90});
    const std::string drive = write_layout(lap, "hba", scratch.path()).path;
    const auto overlay_in = [](const Json& info) {
        return *std::ranges::find(info["findings"], "overlay",
                                  [](const Json& one) { return one["check"].get<std::string>(); });
    };
    const Json finding = overlay_in(cli_json({"info", drive}));
    EXPECT_EQ(finding["level"], "problem");
    const std::string fix = finding["fix"];
    EXPECT_THAT(cli({"eval", drive, "--method", "ring", "--set", "consistency.enabled=false"}).err,
                mentions(fix));

    Words mended = {"info", drive};
    for (const std::string_view word : split_words(fix)) mended.emplace_back(word);
    EXPECT_EQ(overlay_in(cli_json(mended))["level"], "fine");
    EXPECT_EQ(overlay_in(cli_json({"info", drive, "--extrinsic", "0 0 0 0 0 -90"}))["level"],
              "fine");
}

TEST(CliReading, ABagOpensWithItsTopicsNamed) {
    const Scratch scratch;
    const std::string bag = write_layout(plain_lap(), "bag-ros1-bz2-tf", scratch.path()).path;
    const Json info = cli_json({"info", bag, "--topic", "/points", "--pose-topic", "tf:map"});
    EXPECT_EQ(info["scans"], plain_lap().scans.size());
    EXPECT_EQ(info["odometry_topic"], "tf:odom");
    EXPECT_THAT(cli({"info", bag, "--pose-topic", "/gps"}).err,
                mentions("/gps", "tf:map, tf:odom"));
}

/// With the fixes that `info` proposes, and without.
std::pair<Json, Json> eval_with_and_without_fix(const std::string& drive, const std::string& check,
                                                const Words& common) {
    Words plain = {"eval", drive, "--set", "consistency.enabled=false"};
    plain.insert(plain.end(), common.begin(), common.end());
    Words mended = plain;
    Words asked = plain;
    asked[0] = "info";
    const Json info = cli_json(asked);
    for (const Json& finding : info["findings"]) {
        if (finding["check"] != check) continue;
        for (const std::string_view word :
             split_words(finding["fix"].get_ref<const std::string&>()))
            mended.emplace_back(word);
    }
    return {cli_json(mended), cli_json(plain)};
}

TEST(Presets, IndoorFindsMoreSafeLoopsInASimulatedOffice) {
    const Scratch scratch;
    cli_json(
        {"simulate", scratch / "office", "--scene", LOOPSCOPE_SOURCE_DIR "/samples/office.toml"});
    // These layers reach the ceiling, so only the indoor preset's crop leaves it out.
    const auto [indoor, plain] = eval_with_and_without_fix(
        scratch / "office", "range", {"--protocol", "indoor", "--set", "consensus.layer_m=0.5"});
    EXPECT_EQ(indoor["preset"], "indoor");
    EXPECT_GT(indoor["max_f1"], 0.95);
    EXPECT_GT(indoor["recall_at_full_precision"],
              plain["recall_at_full_precision"].get<double>() + 0.1);

    const Json automatic = cli_json(
        {"eval", scratch / "office", "--protocol", "indoor", "--set", "consistency.enabled=false"});
    EXPECT_GT(automatic["recall_at_full_precision"], 0.9)
        << "auto ends the layers below the ceiling";
}

TEST(Presets, SparseScansOfAnOfficeAreJoinedWithoutLosingTheReverseRevisits) {
    const Scratch scratch;
    std::string scene = read_file(LOOPSCOPE_SOURCE_DIR "/samples/office.toml");
    for (const auto& [dense, sparse] :
         {std::pair<std::string, std::string>{"beams = 32", "beams = 16"},
          {"columns = 512", "columns = 140"}})
        scene.replace(scene.find(dense), dense.size(), sparse);
    cli_json({"simulate", scratch / "office", "--scene", scratch.write("sparse.toml", scene)});
    const Json found = cli_json({"eval", scratch / "office", "--protocol", "indoor", "--set",
                                 "consistency.enabled=false", "consensus.bev_size=128"});
    EXPECT_EQ(found["parameters"]["imitate.lidar"], true);
    EXPECT_GT(found["recall_at_1"], 0.9);
}

TEST(Presets, AnOlderFileOfOneMethodRunsAnotherWithoutAWarning) {
    const Scratch scratch;
    const Json found =
        cli_json({"eval", write_block_drive(scratch / "block", "lap") / "sequences/00", "--params",
                  scratch.write("old.toml", "method = 'consensus'"), "--method", "ring"});
    EXPECT_THAT(found["warnings"].dump(), testing::Not(mentions("no effect")));
}

TEST(Presets, NarrowViewFindsMoreLoopsWithASimulatedNarrowSensor) {
    const Scratch scratch;
    cli_json({"simulate", scratch / "town", "--sensor", "narrow-view"});
    const auto [joined, plain] =
        eval_with_and_without_fix(scratch / "town", "field_of_view", {"--method", "ring"});
    EXPECT_EQ(joined["preset"], "narrow-view");
    EXPECT_GT(joined["recall_at_1"], plain["recall_at_1"].get<double>() + 0.15);
}

}  // namespace
}  // namespace loopscope::test
