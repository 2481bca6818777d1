#include <regex>

#include "core/project/project.h"

#include "core/config/parameter_file.h"
#include "core/io/reading.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

const fs::path kFixtures = LOOPSCOPE_SOURCE_DIR "/tests/fixtures";

UserConfig stored_configuration() {
    UserConfig user_config;
    user_config.choose_method("scan-context");
    user_config.choose_preset("paper");
    for (const char* assignment : {"fresco.nicp_robust=true", "protocol.distance=3d",
                                   "scan-context.rings=30", "scan-context.threshold=0.175"}) {
        user_config.assign(assignment);
    }
    return user_config;
}

// The fixtures stand for files that users have saved: never edit them, add new versions beside
// them.

TEST(Project, Version1OpensWhole) {
    const fs::path folder = fs::canonical(kFixtures);
    const Project expected{
        {folder.parent_path() / "data/evening", folder / "poses/evening.txt", "scans"},
        std::vector<DriveSource>{{"sample:summer"}},
        stored_configuration(),
        Selection{420, 87}};
    EXPECT_TRUE(load_project(kFixtures / "project-v1.loopscope") == expected);
}

/// Saving names the present edition of the presets, and what Consensus keeps of the second.
std::string in_the_present_edition(const std::string& fixture) {
    const std::string text = read_file(kFixtures / fixture);
    const bool has_consensus = text.find("consensus") != std::string::npos;
    return std::regex_replace(
        text, std::regex("preset_edition = 2\n"),
        has_consensus ? "preset_edition = 3\nauto.roof_rule = true\n" : "preset_edition = 3\n");
}

TEST(Project, Version5OpensWholeAndIsSavedAsItWas) {
    const Scratch scratch;
    const Project project = load_project(kFixtures / "project-v5.loopscope");
    EXPECT_EQ(
        project.maps,
        (std::vector<DriveSource>{
            {"sample"},
            {.path = "sample:winter", .reading = ParameterValues().set(kScanOdometry, "never")}}));
    const LoopId added{{700, 12}, LoopSpan::within_map};
    const GraphEdits& edits = project.user_config.graph_edits;
    EXPECT_EQ(edits.labels_within,
              (std::map<LoopId, bool>{{added, true}, {{{90, 4}, LoopSpan::within_drive}, false}}));
    EXPECT_EQ(edits.added_within.at(added).T_match_query.translation(),
              Eigen::Vector3d(1.5, -2, 0.25));
    save_project(project, scratch / "again.loopscope");
    EXPECT_EQ(read_file(scratch / "again.loopscope"),
              in_the_present_edition("project-v5.loopscope"));
}

TEST(Project, Version4OpensWholeAndIsSavedAsItWas) {
    const Scratch scratch;
    const Project project = load_project(kFixtures / "project-v4.loopscope");
    EXPECT_EQ(project.drives,
              (std::vector<ListedDrive>{{{.path = "sample:winter",
                                          .reading = ParameterValues().set(kScanOdometry, "never")},
                                         true},
                                        {{"sample:second-session"}, false, {{"sample"}}}}));
    EXPECT_EQ(project.user_config.overrides.value(find_parameter("ring.relative_threshold")),
              Value(0.55));
    save_project(project, scratch / "again.loopscope");
    EXPECT_EQ(read_file(scratch / "again.loopscope"),
              in_the_present_edition("project-v4.loopscope"));
}

TEST(Project, Version3OpensWholeAndIsSavedAsItWas) {
    const Scratch scratch;
    const Project project = load_project(kFixtures / "project-v3.loopscope");
    EXPECT_EQ(project.user_config.graph_edits.switches,
              (std::map<LoopId, bool>{{{{40, 12}}, false},
                                      {{{433, 92}, LoopSpan::within_map}, false},
                                      {{{40, 12}, LoopSpan::within_drive}, true}}));
    save_project(project, scratch / "again.loopscope");
    EXPECT_EQ(read_file(scratch / "again.loopscope"),
              in_the_present_edition("project-v3.loopscope"));
}

TEST(Project, Version2OpensWholeAndSurvivesSaving) {
    const Scratch scratch;
    save_project(load_project(kFixtures / "project-v2.loopscope"), scratch / "again.loopscope");
    for (const fs::path& file : {kFixtures / "project-v2.loopscope", scratch / "again.loopscope"}) {
        const UserConfig stored = load_project(file).user_config;
        EXPECT_EQ(stored.labels, (LoopLabels{{{420, 87}, true}, {{500, 12}, false}}));
        EXPECT_EQ(stored.graph_edits.switches,
                  (std::map<LoopId, bool>{{{{431, 90}}, true}, {{{433, 92}}, false}}));
        EXPECT_EQ(stored.overrides[kAcceptGoal], "no-false-loops");
        const Pose expected = Eigen::Translation3d(1.5, -2, 0.25) *
                              Eigen::AngleAxisd(2 * std::asin(0.6), Eigen::Vector3d::UnitZ());
        EXPECT_TRUE(stored.graph_edits.added.at({420, 87}).T_match_query.isApprox(expected));
    }
    save_project({{"sample"}}, scratch / "plain.loopscope");
    EXPECT_THAT(read_file(scratch / "plain.loopscope"), mentions("format_version = 1"));
}

TEST(Project, ABadAddedLoopIsRefusedWithItsLine) {
    const Scratch scratch;
    const auto refusal = [&](const std::string& rows) {
        return error_of([&] {
            load_project(scratch.write(
                "bad.loopscope",
                "[drive]\npath = 'sample'\n[labels]\nfalse_loops = [[9, 1]]\n[graph]\nadded = [" +
                    rows + "]\n"));
        });
    };
    EXPECT_THAT(refusal("[8, 1, 0, 0, 0, 0, 0, 0, 0]"),
                mentions("bad.loopscope", "6", "unit quaternion"));
    EXPECT_THAT(refusal("[8.5, 1, 0, 0, 0, 0, 0, 0, 1]"), mentions("scan numbers"));
    EXPECT_THAT(refusal("[9, 1, 0, 0, 0, 0, 0, 0, 1]"), mentions("labelled false"));
    EXPECT_THAT(refusal("[8, 1, 0, 0, 0]"), mentions("9 numbers"));
}

TEST(ParameterFile, Version1OpensWholeAndIsWhatIsSaved) {
    UserConfig user_config;
    apply_parameter_file(kFixtures / "parameters-v1.toml", user_config);
    EXPECT_TRUE(user_config == stored_configuration());
    const Scratch scratch;
    save_parameter_file(user_config, scratch / "saved.toml");
    EXPECT_EQ(read_file(scratch / "saved.toml"), read_file(kFixtures / "parameters-v1.toml"));
}

TEST(ParameterFile, TakesDecimalCommasAndAnyLetterCase) {
    const Scratch scratch;
    UserConfig typed;
    UserConfig clean;
    apply_parameter_file(
        scratch.write("a.TOML",
                      "Method = 'RING'\r\nring.range_m\t=\t40,5 # near\r\nRing.Sharpen = TRUE\r\n"),
        typed);
    apply_parameter_file(
        scratch.write("b.toml", "method = 'ring'\nring.range_m = 40.5\nring.sharpen = true\n"),
        clean);
    EXPECT_TRUE(typed == clean);
}

TEST(Project, MovesTogetherWithItsData) {
    const Scratch scratch;
    const auto project_in = [&](const fs::path& root) {
        Project project{{root / "data/\"odd\" \\ name é"},
                        {{root / "projects/sample"}},
                        stored_configuration(),
                        Selection{3}};
        project.user_config.assign("fresco.threshold=0.30000000000000004");
        project.drive.odometry = root / "data/wheels.tum";
        project.maps[0].pose_topic = "tf:map";
        project.maps[0]
            .reading.set(kUpAxis, "-y")
            .set(kTimeOffset, -1600000000.125)
            .set(kInvertPoses, true);
        return project;
    };
    fs::create_directories(scratch / "here/projects");
    save_project(project_in(scratch / "here"), scratch / "here/projects/a.loopscope");
    fs::rename(scratch / "here", scratch / "there");
    EXPECT_TRUE(load_project(scratch / "there/projects/a.loopscope") ==
                project_in(scratch / "there"));
}

TEST(Project, ANewerOrBrokenFileIsRefusedWithItsLine) {
    const Scratch scratch;
    const auto error = [&](const std::string& text) {
        return error_of([&] { load_project(scratch.write("a.loopscope", text)); });
    };
    EXPECT_THAT(error("format_version = 99\nfuture = 1"),
                mentions("a.loopscope, line 1", "version 99", "Update"));
    EXPECT_THAT(error("[drive]\npath = \"x"), mentions("line 2", "TOML"));
    EXPECT_THAT(error("[drive]\npath = 4"), mentions("line 2", "quotes"));
    EXPECT_THAT(error("format_version = 1"), mentions("a.loopscope", "drive is missing"));
}

TEST(ParameterFile, TakesTablesAndNamesMistakes) {
    const Scratch scratch;
    UserConfig user_config;
    const auto apply = [&](const std::string& text) {
        apply_parameter_file(scratch.write("p.toml", text), user_config);
    };
    apply("\xEF\xBB\xBF[Fresco]\r\nrange_m = 40\r\nrings = 12.0\r\n");
    EXPECT_EQ(user_config.overrides.entries(),
              (std::map<std::string, Value>{{"fresco.range_m", 40.0}, {"fresco.rings", 12}}));
    EXPECT_THAT(error_of([&] { apply("[fresco]\nrang_m = 4"); }),
                mentions("p.toml, line 2", "Did you mean fresco.range_m"));
    EXPECT_THAT(error_of([&] { apply("fresco.rings = [1]"); }), mentions("line 1", "whole number"));
    EXPECT_THAT(error_of([&] { apply("method = \"fresko\""); }), mentions("Did you mean fresco"));
}

TEST(Selection, ParsesOneScanOrTwo) {
    EXPECT_TRUE(parse_selection("420") == Selection{420});
    EXPECT_TRUE(parse_selection("420:0") == (Selection{420, 0}));
    for (const char* text : {"", "a", "1:", "1:2:3", "-1", "1.5"})
        EXPECT_THROW(parse_selection(text), UsageError) << text;
}

}  // namespace
}  // namespace loopscope::test
