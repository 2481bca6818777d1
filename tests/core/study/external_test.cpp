#include <fmt/format.h>

#include "core/diagnosis/diagnose.h"
#include "core/export/matches.h"
#include "core/project/placement.h"
#include "core/study/study.h"
#include "tests/support/method_harness.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class External : public testing::Test {
protected:
    Result run(const std::vector<std::string>& assignments,
               const std::string& method = "external") {
        return study.run(study.resolve(user_config_of(method, "auto", assignments)), job);
    }

    std::string given(const std::string& kind, const std::string& name,
                      std::string_view content) const {
        return "external." + kind + "=" + scratch.write(name, content).string();
    }

    /// Each scan's true position, so that the nearest keyframe is always the best match.
    static std::vector<float> places_of(const Drive& of) {
        std::vector<float> places;
        for (const Pose& pose : of.ground_truth.poses)
            places.insert(places.end(), {static_cast<float>(pose.translation().x()),
                                         static_cast<float>(pose.translation().y())});
        return places;
    }

    Scratch scratch;
    Job job;
    Drive drive = read_drive({write_block_drive(scratch / "lap")});
    Study study{drive, std::nullopt, {}, job};
    std::size_t scans = drive.scans.size();
};

TEST_F(External, VectorsAndMatricesInEitherFormatFindTheNearestPlace) {
    const std::vector<float> places = places_of(drive);
    std::string table = "id,x,y\n";
    std::string upper_half;
    std::vector<double> similarities;
    for (std::size_t i = 0; i < scans; ++i) {
        table += fmt::format("{},{:.6f},{:.6f}\n", i, places[2 * i], places[2 * i + 1]);
        for (std::size_t j = 0; j < scans; ++j) {
            const double apart_m =
                std::hypot(places[2 * i] - places[2 * j], places[2 * i + 1] - places[2 * j + 1]);
            similarities.push_back(1 - apart_m);
            upper_half += (j > i ? to_text(apart_m) : "nan") + (j + 1 < scans ? "," : "\n");
        }
    }
    for (const std::vector<std::string>& assignments : std::vector<std::vector<std::string>>{
             {given("vectors", "v.npy",
                    npy_bytes("'<f4'", fmt::format("({}, 1, 2)", scans), places))},
             {given("vectors", "v.csv", table)},
             {given("matrix", "m.csv", upper_half)},
             {given("matrix", "m.npy",
                    npy_bytes("'<f8'", fmt::format("({0}, {0})", scans), similarities)),
              "external.similarity=true"}}) {
        const Result result = run(assignments);
        EXPECT_EQ(result.metrics.best_f1.f1(), 1);
        for (const Loop& loop : result.loops) {
            ASSERT_EQ(loop.match, loop.nearest.scan) << assignments[0];
            ASSERT_NEAR(loop.distance, loop.nearest.distance_m, 1e-3);
        }
        EXPECT_TRUE(diagnose(study, result, threshold_of(result), job).empty())
            << "having no pose is no failure";
    }
}

TEST_F(External, AMapHasItsOwnVectors) {
    const Drive back = read_drive({write_block_drive(scratch / "back", "back")});
    Study against(back, drive, {}, job);
    std::vector assignments = {
        given("vectors", "q.npy",
              npy_bytes("'<f4'", fmt::format("({}, 2)", back.scans.size()), places_of(back)))};
    const auto recall = [&] {
        return against.run(against.resolve(user_config_of("external", "auto", assignments)), job)
            .metrics.recall_at_n[0];
    };
    EXPECT_THAT(error_of<UsageError>(recall), mentions("external.map_vectors"));
    assignments.push_back(
        given("map_vectors", "m.npy",
              npy_bytes("'<f4'", fmt::format("({}, 2)", scans), places_of(drive))));
    EXPECT_EQ(recall(), 1);
}

TEST_F(External, AMethodsOwnMatchesComeBackWithTheirCurveAndPoses) {
    const Result own = run({}, "ring");
    const Result read = run({given("matches", "ring.csv", matches_csv(own, 0))});
    EXPECT_EQ(read.metrics.auc, own.metrics.auc);
    EXPECT_NEAR(read.metrics.translation_error_m.value_or(Spread{}).mean,
                own.metrics.translation_error_m.value_or(Spread{-1}).mean, 1e-3);
    EXPECT_TRUE(read.warnings.empty());
}

TEST_F(External, AListIsVerifiedAndDiagnosed) {
    const Loop truth = run({}, "ring").loops.back();
    // A true loop written the other way round, a false one, and a pair of neighbours.
    const Result result =
        run({given("matches", "list.csv",
                   fmt::format("{},{}\n60,5\n31,30\n", truth.nearest.scan, truth.query)),
             "refine.enabled=true", "external.threshold=0"});
    EXPECT_THAT(result.warnings,
                testing::ElementsAre(mentions("1 of the 3 listed pairs", "protocol.spacing_m")));
    EXPECT_GT(result.loops.back().fit.value_or(FitQuality{}).overlap, 0.7);
    std::map<Cause, int> causes;
    for (const Failure& failure : diagnose(study, result, 0, job)) ++causes[failure.cause];
    EXPECT_EQ(causes, (std::map<Cause, int>{{Cause::not_shortlisted, result.metrics.revisits - 1},
                                            {Cause::look_alike, 1}}));
}

TEST_F(External, AWrongShapeGivesTheExpectedAndTheFound) {
    const auto message = [&](const std::string& kind, const std::string& shape, std::size_t count,
                             float value = 1) {
        return error_of([&] {
            run({given(kind, "bad.npy",
                       npy_bytes("'<f4'", shape, std::vector<float>(count, value)))});
        });
    };
    const std::string vectors = fmt::format("({}, D)", scans);
    EXPECT_THAT(message("vectors", "(5, 4)", 20),
                mentions("bad.npy", vectors, "(5, 4)", "each scan"));
    EXPECT_THAT(message("vectors", fmt::format("(4, {})", scans), 4 * scans),
                mentions(vectors, "Transpose"));
    EXPECT_THAT(message("vectors", fmt::format("({}, 2, 2)", scans), 4 * scans),
                mentions(vectors, ", 2, 2)"));
    EXPECT_THAT(message("vectors", "()", 1), mentions(vectors, "found ()"));
    EXPECT_THAT(message("vectors", fmt::format("({}, 2)", scans), 2 * scans, NAN),
                mentions("scan 0", "not finite"));
    EXPECT_THAT(message("matrix", fmt::format("({}, 3)", scans), 3 * scans),
                mentions(fmt::format("({0}, {0})", scans), ", 3)"));
    EXPECT_THAT(error_of([&] { run({given("matches", "m.csv", "5000,1\n")}); }),
                mentions("m.csv, line 1", "no scan 5000"));
    EXPECT_THAT(error_of<UsageError>([&] { run({}); }),
                mentions("external.vectors", "external.matrix", "external.matches"));
}

}  // namespace
}  // namespace loopscope::test
