#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <vector>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/lab/disturb.h"
#include "core/lab/lesson.h"
#include "core/project/open_drive.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace lab;

State with(std::initializer_list<const char*> methods) {
    State state;
    state.methods.clear();
    for (const char* method : methods) state.methods.push_back(parse_lab_method(method));
    return state;
}

TEST(Lab, ACastScanSeesBehindAWallAndAMovedOneDoesNot) {
    State state = with({"ring"});
    state.sketch = {.walls = {{8, -4, 8, 4}}, .poles = {{14, 0}}};
    state.values.set(kWorld, "sketch").set(kY, 14.0);
    Lab lab;
    Job job;
    const Frame frame = lab.frame(state, job);
    const auto on_pole = [](const Eigen::Vector2f& point) {
        return (point - Eigen::Vector2f(14, 0)).norm() < 0.5;
    };
    EXPECT_TRUE(frame.is_cast);
    EXPECT_TRUE(std::ranges::none_of(frame.structure.match, on_pole));
    EXPECT_TRUE(std::ranges::any_of(frame.structure.query, on_pole));

    const Scratch scratch;
    Lab recorded(open_study({write_layout(plain_lap(), "slam-dump", scratch.path())}, job));
    state.values.set(kWorld, "drive").set(kScan, 7).set(kY, 2.0).set(kYaw, 40.0);
    const Frame moved = recorded.frame(state, job);
    EXPECT_THAT(moved.provenance(), mentions("Recorded", "moved"));
    EXPECT_EQ(moved.columns[0].pair->query.scan->cloud.size(), plain_lap().scans[7].size());
    EXPECT_NEAR(moved.columns[0].reading.estimate.y, 2, 0.3);
    EXPECT_NEAR(moved.columns[0].reading.estimate.yaw_deg, 40, 2);
}

TEST(Lab, AMovedScanKeepsItsGround) {
    const Scratch scratch;
    Job job;
    const auto study = open_study({write_layout(plain_lap(), "slam-dump", scratch.path())}, job);
    const World world(study);
    UserConfig user_config;
    user_config.assign("ground.removal=line-fit");
    const loopscope::ResolvedConfig config = study->resolve(user_config);
    ASSERT_FALSE(world.casts(config));
    const auto still = world.seen(7, {}, config);
    const auto moved =
        world.seen(7, ParameterValues().set(kX, 9.0).set(kY, -7.0).set(kYaw, 40.0), config);
    ASSERT_GT(still->ground().size(), 100);
    EXPECT_NEAR(static_cast<double>(moved->structure_size),
                static_cast<double>(still->structure_size),
                0.01 * static_cast<double>(still->structure_size));
}

TEST(Lab, AWrittenDriveIsCastAgainFromItsOwnScene) {
    const Scratch scratch;
    Job job;
    const auto study = open_study({{write_block_drive(scratch / "lap")}}, job);
    const World world(study);
    const loopscope::ResolvedConfig config = study->resolve({});
    ASSERT_TRUE(world.casts(config));
    const PreparedScan stored = prepare_scan(read_scan(study->drive(), 9).cloud, config.values);
    const auto cast = world.seen(9, {}, config);
    ASSERT_EQ(cast->cloud.size(), stored.cloud.size());
    EXPECT_EQ(cast->cloud[100].x, stored.cloud[100].x);
}

TEST(Lab, EachDisturbanceChangesTheSecondScanAndNoneTheFirst) {
    Lab lab;
    Job job;
    State state = with({"scan-context"});
    state.values.set(kBlocked, 30.0);
    const Frame plain = lab.frame(state, job);
    for (const ParameterSpec* parameter : kDisturbances) {
        State changed = state;
        set_number(changed.values, *parameter, std::lerp(parameter->min, parameter->max, 0.6));
        const Frame frame = lab.frame(changed, job);
        EXPECT_NE(frame.columns.at(0).reading.distance, plain.columns[0].reading.distance)
            << parameter->name;
        EXPECT_EQ(frame.structure.match, plain.structure.match);
    }
    state.values.set(kView, 20.0).set(kBlockedAt, 0.0);
    EXPECT_THAT(lab.frame(state, job).columns, testing::IsEmpty());
}

TEST(Lab, EveryMethodFindsItsOwnScanAndSurvivesAnEmptySketch) {
    Lab lab;
    Job job;
    for (const MethodInfo& method : all_methods()) {
        if (!suits_lab(method.name)) continue;
        State state = with({method.name.c_str()});
        state.values.set(kPage, "frequencies");
        const Column column = lab.frame(state, job).columns.at(0);
        EXPECT_LT(column.reading.distance, column.baselines.threshold) << method.name;
        EXPECT_LT(column.baselines.threshold, column.baselines.other_places) << method.name;
        state.values.set(kWorld, "sketch");
        EXPECT_TRUE(lab.frame(state, job).columns.at(0).masked->images[2].pixels.allFinite())
            << method.name;
    }
}

TEST(Disturbances, KeepTheStatedShares) {
    const Cloud ground = flat_ground(2);
    const auto share = [&](const ParameterValues& values) {
        return static_cast<double>(degraded(ground, values).size()) /
               static_cast<double>(ground.size());
    };
    EXPECT_EQ(share({}), 1);
    EXPECT_NEAR(share(ParameterValues().set(kDropout, 30.0)), 0.7, 0.02);
    EXPECT_NEAR(share(ParameterValues().set(kView, 90.0)), 0.25, 0.01);
    for (const Point& point : degraded(ground, ParameterValues().set(kBlocked, 181.0)))
        ASSERT_LT(point.y, 0);

    const Cloud& scan = plain_lap().scans[0];
    std::set<long> elevations;
    for (const auto& [x, y, z, intensity] : with_beams(scan, 4))
        elevations.insert(std::lround(to_degrees(std::atan2(z, std::hypot(x, y))) / 8));
    EXPECT_LT(with_beams(scan, 4).size(), 0.4 * static_cast<double>(scan.size()));
    EXPECT_GE(elevations.size(), 3);
}

TEST(Masking, SplitsTwoWavesAndLosesTheirPlaceWithThePhase) {
    const auto wave = [](double cycles, double phase) {
        return Image(Image::NullaryExpr(32, 32, [=](Eigen::Index, Eigen::Index column) {
            return static_cast<float>(
                std::cos(2 * kPi * cycles * static_cast<double>(column) / 32 + phase));
        }));
    };
    const Trace trace{.images = {{.pixels = 2 + wave(2, 1) + wave(12, 0)}}};
    const auto back = [&](const ParameterValues& values) {
        return mask_frequencies(trace, values).images[2].pixels;
    };
    EXPECT_TRUE(back({}).isApprox(trace.images[0].pixels, 1e-4F));
    EXPECT_TRUE(back(ParameterValues().set(kHighest, 50.0)).isApprox(2 + wave(2, 1), 1e-4F));
    const Trace moved{.images = {{.pixels = shift_columns(trace.images[0].pixels, 5)}}};
    const ParameterValues no_phase = ParameterValues().set(kPhase, false);
    EXPECT_TRUE(back(no_phase).isApprox(mask_frequencies(moved, no_phase).images[2].pixels, 1e-4F));
}

TEST(Invariance, ASweepAndAMapAgreeWithTheLiveLab) {
    Lab lab;
    Job job;
    State state = with({"ring"});
    state.values.set(kSpan, 4.0).set(kX, 4.0).set(kY, -4.0).set(kYaw, 20.0);
    const double live = lab.frame(state, job).columns[0].reading.distance;
    EXPECT_EQ(sweep(lab, state, sweep_steps(state, 3), job).series[0].readings[0].distance, live);
    const Invariance offsets = map_offsets(lab, state, 3, job);
    EXPECT_FLOAT_EQ(offset_images(offsets, offsets.series[0])[0].pixels(2, 0), live);
    EXPECT_THAT(offsets.csv(),
                mentions("method,x_m,y_m,distance", fmt::format("RING,4,-4,{:.6g},", live)));
}

TEST(Claims, HoldOnlyOnTheirFigures) {
    const Figures now = {{"a.distance", 0.2}, {"a.change[BV image]", 3}};
    const Figures before = {{"a.distance", 0.1}};
    EXPECT_TRUE(Claim("a.distance > 1.5 * before.a.distance").holds(now, before));
    EXPECT_FALSE(Claim("a.distance > 2.5 * before.a.distance").holds(now, before));
    EXPECT_TRUE(Claim("2 < a.change[BV image]").holds(now, before));
    EXPECT_FALSE(Claim("a.distanse < 9").holds(now, before));
    for (const char* text : {"a.distance", "1 < 2 < 3", "a <= 2", "a * b < 1", "< 1"})
        EXPECT_THROW(Claim{text}, UsageError) << text;
}

TEST(Lessons, AMistakeIsReportedWithItsLine) {
    const auto error = [](const std::string& block) {
        return error_of([&] { parse_lesson("# T\n\n## S\n```lab\n" + block, "mine.md"); });
    };
    EXPECT_THAT(error("x_m = 1\nyaw_dg = 3\n```\n"), mentions("mine.md, line 6", "yaw_deg"));
    EXPECT_THAT(error("try = { x_m = 500 }\n```\n"), mentions("line 5", "30"));
    EXPECT_THAT(error("methods = [\"external\"]\n```\n"), mentions("line 5", "another method"));
    EXPECT_THAT(error("format_version = 2\n```\n"), mentions("line 5", "version"));
    EXPECT_THAT(error("x_m = 1\n"), mentions("line 4", "never closed"));
    EXPECT_THAT(error("```\nTurn by 90\xB0.\n"), mentions("mine.md", "byte 31", "UTF-8"));
}

TEST(Lessons, VersionOneOpensWhole) {
    const fs::path file = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/lesson-v1.md";
    const Lesson lesson = parse_lesson(read_text(file), file);
    ASSERT_EQ(lesson.steps.size(), 2);
    EXPECT_THAT(lesson.steps[0].text, mentions("Opening words", "## not a step"));
    const State end = lesson.steps[1].end();
    EXPECT_EQ(end.methods.at(1).user_config.overrides.entries().size(), 1);
    EXPECT_EQ(end.sketch, (Sketch{{{5, -5, 5, 5}}, {{0, 9}}}));
    EXPECT_EQ(end.values[kYaw], 30);
    EXPECT_EQ(lesson.steps[1].claims.size(), 1);
}

std::vector<fs::path> lesson_files() {
    std::vector<fs::path> files(fs::directory_iterator(LOOPSCOPE_SOURCE_DIR "/resources/lessons"),
                                {});
    std::ranges::sort(files);
    return files;
}

class EveryLesson : public testing::TestWithParam<fs::path> {};

TEST_P(EveryLesson, ShowsWhatEachStepSays) {
    Lab lab;
    Job job;
    for (const Step& step : parse_lesson(read_text(GetParam()), GetParam()).steps) {
        SCOPED_TRACE(step.title);
        EXPECT_THAT(step.text, mentions("**Try:**", "**See:**"));
        ASSERT_FALSE(step.claims.empty());
        EXPECT_NE(step.end(), step.start);
        const auto [before, after] = play(lab, step, job);
        for (const Claim& claim : step.claims)
            EXPECT_TRUE(claim.holds(after, before))
                << claim.text() << ": " << claim.measured(after, before);
    }
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, EveryLesson, testing::ValuesIn(lesson_files()));

}  // namespace
}  // namespace loopscope::test
