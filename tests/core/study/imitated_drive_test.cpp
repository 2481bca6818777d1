

#include "core/base/random.h"
#include "core/pipeline/exhaustive_row.h"
#include "core/simulation/drive_writer.h"
#include "core/study/study.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

class ImitatedDrive : public testing::Test {
protected:
    Result run(Study& study, const std::string& method,
               const std::vector<std::string>& assignments = {}) {
        return study.run(study.resolve(user_config_of(method, "auto", assignments)), job);
    }

    Scratch scratch;
    Job job;
    Drive drive = read_drive({write_block_drive(scratch / "stereo", "stereo")});
    Study study{drive, std::nullopt, {}, job};
};

TEST_F(ImitatedDrive, TheSimulatorWritesFrustumsThatGatherIntoAllRoundScans) {
    EXPECT_TRUE(drive.simulated);
    const PairInspection pair = study.inspect(study.resolve({}), 20, 0);
    int behind = 0;
    for (const auto& [x, y, z, frames_back] : pair.query.sources) {
        ASSERT_LT(std::hypot(x, y, z), 45.5);
        if (frames_back == 0) {
            ASSERT_LT(std::abs(to_degrees(std::atan2(y, x))), 41);
        }
        behind += x < 0;
    }
    EXPECT_GT(behind, pair.query.sources.size() / 4);
    EXPECT_EQ(pair.query.trace.images.front().name, "Gathered");
}

TEST_F(ImitatedDrive, TheThreeDescriptorsAndTheDefaultFindItsLoops) {
    for (const char* method : {"delight", "m2dp", "scan-context-stereo", "consensus"}) {
        const Metrics metrics = run(study, method).metrics;
        EXPECT_GT(metrics.revisits, 25);
        EXPECT_GT(metrics.best_f1.f1(), 0.75) << method;
    }
}

TEST_F(ImitatedDrive, FusionStandardisesEachRowOverPastKeyframesOnly) {
    const auto config = study.resolve(user_config_of("m2dp", "auto", {}));
    const DistanceMatrix matrix = study.distance_matrix(config, 1000, job);
    for (const double weight : {0.0, 2.0, 7.5}) {
        const Result result = run(study, "m2dp", {"m2dp.structure_weight=" + to_text(weight)});
        for (std::size_t query = 0; query < result.loops.size(); ++query) {
            const Loop& loop = result.loops[query];
            if (loop.database_size < 2) continue;
            const auto standardised = [&](int part) {
                const Eigen::ArrayXd row = matrix.parts[part]
                                               .pixels.row(static_cast<int>(query))
                                               .head(loop.database_size)
                                               .cast<double>();
                return Eigen::ArrayXd(
                    (row - row.mean()) /
                    std::sqrt((row - row.mean()).square().sum() / (loop.database_size - 1)));
            };
            int best = 0;
            ASSERT_NEAR(loop.distance, (weight * standardised(0) + standardised(1)).minCoeff(&best),
                        1e-3);
            if (loop.database_size > 2) {
                ASSERT_EQ(loop.match, matrix.database[best]);
            }
            if (weight == 2) {
                ASSERT_NEAR(matrix.distances.row(static_cast<int>(query)).minCoeff(), loop.distance,
                            1e-3);
            }
        }
        const Loop& last = result.loops.back();
        EXPECT_EQ(study.inspect(result.config, last.query, last.match).comparison.distance,
                  last.distance);
    }
    const Loop alone = run(study, "m2dp", {"m2dp.channels=intensity"}).loops.back();
    EXPECT_NEAR(alone.distance,
                matrix.parts[1].pixels.bottomRows(1).leftCols(alone.database_size).minCoeff(),
                1e-6);
}

TEST_F(ImitatedDrive, TheWeightComparesNothingAgain) {
    run(study, "scan-context-stereo");
    std::vector<std::string> activities;
    Job watched([&](const Progress& progress) { activities.push_back(progress.activity); });
    study.run(study.resolve(user_config_of("scan-context-stereo", "auto",
                                           {"scan-context-stereo.structure_weight=5"})),
              watched);
    EXPECT_THAT(activities, testing::Each(testing::ContainsRegex(
                                "^(Estimating poses|Registering|Optimising|Searching where)")));
}

TEST(WholeRow, KeepsTheBestUnderEveryWeighting) {
    Random random(1);
    std::vector<Candidate> row(600);
    for (int i = 0; i < std::ssize(row); ++i)
        row[i] = {i, {.parts = {random.uniform(), random.uniform()}}};
    std::vector<Candidate> kept = summarise_row(row, 10).candidates;
    EXPECT_LT(kept.size(), 100);
    for (const double share : {0.0, 0.1, 0.5, 0.9, 1.0}) {
        const auto mixed = [&](const Candidate& one) {
            return std::lerp(one.comparison.parts[0], one.comparison.parts[1], share);
        };
        std::ranges::sort(row, {}, mixed);
        std::ranges::sort(kept, {}, mixed);
        for (int rank = 0; rank < 10; ++rank) EXPECT_EQ(kept[rank].entry, row[rank].entry);
    }
}

TEST(NarrowView, GatheringByOdometryFindsTheReverseRevisitsThatOneScanMisses) {
    const Scratch scratch;
    const Scene scene = parse_scene(kBlockScene, "block.toml");
    Sensor narrow = scene.sensor("small");
    narrow.view_deg = 70;
    narrow.columns = 100;
    DrivePlan back = scene.drive("back");
    back.route = {{{70, 40}, 0.5}, {{70, 0}, 0.5}, {{0, 0}, 0.5}, {{0, 40}, 0.5}};
    Job job;
    write_drive(Simulator(scene, scene.drive("lap"), narrow), scratch / "lap", job);
    write_drive(Simulator(scene, back, narrow), scratch / "back", job);
    const auto recall = [&](const std::string& gathers) {
        const UserConfig user_config =
            user_config_of("consensus", "auto", {"imitate.lidar=" + gathers});
        Study study(read_drive({scratch / "back"}), read_drive({scratch / "lap"}),
                    user_config.overrides, job);
        return study.run(study.resolve(user_config), job).metrics.recall_at_n.front();
    };
    EXPECT_GT(recall("true"), recall("false") + 0.3);
}

}  // namespace
}  // namespace loopscope::test
