#include "core/methods/bvmatch/bvmatch.h"
#include "core/base/random.h"
#include "core/imaging/tensor_file.h"
#include "core/io/drives/scan.h"
#include "core/methods/bvmatch/matching.h"
#include "core/methods/bvmatch/parameters.h"
#include "core/methods/density_image.h"
#include "core/methods/k_means.h"
#include "core/methods/vocabulary.h"
#include "core/registration/rigid_ransac.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace bvmatch;

PreparedScan as_structure(const Cloud& cloud) {
    return {cloud, cloud.size()};
}

const ParameterValues kSmall = ParameterValues().set(kRange, 30.0);

/// Three smooth walls, one of them dominant, drawn exactly at any rotation about the image's
/// centre.
Image walls_turned_by(double degrees) {
    return Image::NullaryExpr(129, 129, [=](Eigen::Index row, Eigen::Index column) {
        const Eigen::Vector2d place =
            Eigen::Rotation2Dd(-to_radians(degrees)) * Eigen::Vector2d(row - 64, column - 64);
        double grey = 0;
        for (const auto& [normal_deg, offset] :
             {std::pair(0.0, 25.0), {120.0, 22.0}, {210.0, 30.0}}) {
            const Eigen::Vector2d local = Eigen::Rotation2Dd(-to_radians(normal_deg)) * place;
            grey += (normal_deg == 0 ? 255 : 130) *
                    std::exp(-std::pow(local.x() - offset, 2) / 3 - std::pow(local.y() / 18, 4));
        }
        return static_cast<float>(grey);
    });
}

ModelTraining model_training() {
    return bvmatch::info().model_training.value_or(ModelTraining{});
}

TEST(Mim, TurningTheImageShiftsItsLabelsAsEquation15Says) {
    const LogGaborBank bank(129, {});
    const IndexMap original = maximum_index_map(bank.amplitudes(walls_turned_by(0)), 10);
    EXPECT_EQ(original.labels(64 + 25, 64), 0)
        << "a wall answers to the orientation that points across it";
    for (int steps = 1; steps < 12; ++steps) {
        const IndexMap turned =
            maximum_index_map(bank.amplitudes(walls_turned_by(30.0 * steps)), 10);
        double labelled = 0, shifted = 0, unshifted = 0;
        for (int cell = 0; cell < original.labels.size(); ++cell) {
            if (original.labels(cell) == kNoLabel) continue;
            const Eigen::Vector2d place = Eigen::Rotation2Dd(to_radians(30.0 * steps)) *
                                          Eigen::Vector2d(cell / 129 - 64, cell % 129 - 64);
            const int label =
                turned.labels(std::lround(place.x()) + 64, std::lround(place.y()) + 64);
            if (label == kNoLabel) continue;
            labelled += 1;
            shifted += label == (original.labels(cell) + steps) % 6;
            unshifted += label == original.labels(cell);
        }
        EXPECT_GT(labelled, 500);
        EXPECT_GT(shifted / labelled, 0.95) << steps;
        EXPECT_EQ(unshifted / labelled > 0.05, steps == 6) << steps;
    }
}

TEST(Bvft, IsTheHistogramOfEachSquareOfTheTurnedPatch) {
    for (const int orientations : {6, 12}) {
        const IndexMap map = maximum_index_map(
            LogGaborBank(129, {.orientations = orientations}).amplitudes(walls_turned_by(10)),
            0.5F);
        const std::vector<Corner> keypoints = {{64, 64}, {3, 120}, {90, 40}, {70, 50}};
        const std::vector<int> turns = {0, 2, 5, 2};
        const Bvft descriptors = describe_keypoints(map, keypoints, turns, {});
        for (int k = 0; k < 4; ++k) {
            const Labels patch = turned_patch(map, keypoints[k], turns[k], {});
            Eigen::RowVectorXf counts = Eigen::RowVectorXf::Zero(216);
            for (int cell = 0; cell < 96 * 96; ++cell) {
                if (patch(cell) != kNoLabel)
                    counts[(cell / 96 / 16 * 6 + cell % 96 / 16) * 6 + patch(cell)] += 1;
            }
            EXPECT_TRUE(descriptors.row(k).matrix().isApprox(counts.normalized())) << k;
        }
    }
}

TEST(Bvft, StaysAlikeUnderAnyTurnInOneOfItsTwoVersions) {
    const LogGaborBank bank(129, {.orientations = 12});
    const auto centre_descriptor = [&](double degrees) {
        const IndexMap map = maximum_index_map(bank.amplitudes(walls_turned_by(degrees)), 3);
        const BvftDesign design{.weighted = true};
        return describe_keypoints(map, {{64, 64}}, dominant_orientations(map, {{64, 64}}, design),
                                  design);
    };
    const Image first = centre_descriptor(0);
    const Image second = Eigen::Map<const Image>(first.data(), 36, 6)
                             .colwise()
                             .reverse()
                             .eval()
                             .reshaped<Eigen::RowMajor>(1, 216);
    EXPECT_LT((first * second).sum(), 0.5);
    EXPECT_GT((centre_descriptor(180) * second).sum(), 0.97);
    for (const double degrees : {30.0, 90.0, 255.0}) {
        const Image turned = centre_descriptor(degrees);
        EXPECT_GT(std::max((turned * first).sum(), (turned * second).sum()), 0.75) << degrees;
    }
}

TEST(BvImage, CountsVoxelsUpToThe99thPercentile) {
    Cloud cloud;
    for (int column = 0; column < 200; ++column) {
        const int voxels = column == 0 ? 30 : column == 1 ? 1 : 4;
        for (int point = 0; point < 2 * voxels; ++point) {  // two points in each voxel
            const int row = column / 20;
            cloud.push_back({0.2F + 0.4F * static_cast<float>(row),
                             0.2F + 0.4F * static_cast<float>(column % 20),
                             0.1F + 0.2F * static_cast<float>(point)});
        }
    }
    const Image image = density_image(as_structure(cloud), density_grid(50, 0.4));
    ASSERT_EQ(image.rows(), 250);
    EXPECT_FLOAT_EQ(image(125, 125), 255);
    EXPECT_FLOAT_EQ(image(125, 126), 255.0F / 4);
    EXPECT_EQ(image(124, 125), 0);
}

TEST(Matching, FindsTheNearestOfBothDescriptors) {
    const FeatureExtractor extractor(kSmall);
    const Features query =
        extractor.extract(as_structure(seen_from({2, 1, 200}, random_structure(1))), nullptr);
    const Features map = extractor.extract(as_structure(random_structure(1)), nullptr);
    const auto pairs = match_features(query, map);
    ASSERT_GT(pairs.size(), 20);
    for (const Correspondence& pair : pairs) {
        const auto similarity = [&](int other, bool reversed) {
            float sum = 0;
            for (int i = 0; i < 216; ++i) {
                sum += static_cast<float>(
                    query.descriptors(pair.query, i) *
                    map.descriptors(other, reversed ? (35 - i / 6) * 6 + i % 6 : i));
            }
            return sum;
        };
        for (int other = 0; other < std::ssize(map.places); ++other) {
            ASSERT_GE(similarity(pair.match, pair.half_turned) + 1,
                      std::max(similarity(other, false), similarity(other, true)));
        }
    }
}

TEST(Ransac, FindsOneRightMatchInTenAndFollowsItsSeed) {
    Random random(3);
    const auto anywhere = [&] {
        return Eigen::Vector2f{random.uniform(-50, 50), random.uniform(-50, 50)};
    };
    Cloud2 source(300);
    std::ranges::generate(source, anywhere);
    Cloud2 target = transformed(source, {6, -3.5, 219});
    std::generate(target.begin() + 30, target.end(), anywhere);

    const RansacResult fit =
        rigid_ransac(source, target, {.inlier_m = 0.5}).value_or(RansacResult{});
    EXPECT_LT(pose_error(to_pose(fit.T_target_source), to_pose({6, -3.5, 219})).translation_m,
              1e-3);
    EXPECT_EQ(fit.inliers, 30);
    int found = 0;
    for (int seed = 0; seed < 20; ++seed) {
        const RansacOptions few{.draws = 70, .inlier_m = 0.5, .seed = seed};
        EXPECT_EQ(rigid_ransac(source, target, few).has_value(),
                  rigid_ransac(source, target, few).has_value());
        found += rigid_ransac(source, target, few).has_value();
    }
    EXPECT_THAT(found, testing::AllOf(testing::Gt(2), testing::Lt(18)));
    EXPECT_FALSE(rigid_ransac({{0, 0}, {9, 0}}, {{0, 0}, {9, 0}}, {}));
}

TEST(KMeans, EachCentreIsTheMeanDirectionOfItsSamples) {
    Image samples(400, 2);
    Random random(1);
    for (int i = 0; i < 400; ++i) {
        const double angle = (i % 2 == 0 ? 0.3 : 1.3) + random.noise(0.05);
        samples.row(i) << static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle));
    }
    Job job;
    const Image centres = k_means(samples, 2, job);
    EXPECT_THAT((std::array{std::atan2(centres(0, 1), centres(0, 0)),
                            std::atan2(centres(1, 1), centres(1, 0))}),
                testing::UnorderedElementsAre(testing::FloatNear(0.3F, 0.01F),
                                              testing::FloatNear(1.3F, 0.01F)));
}

class Words : public testing::Test {
protected:
    static ModelPointer learnt() {
        Job job;
        const auto scan = [](std::size_t i) {
            return std::make_shared<const PreparedScan>(
                as_structure(random_structure(static_cast<int>(i))));
        };
        return model_training().learn({"town", 12, scan}, kSmall, job);
    }

    static Bag bag_of(const ModelPointer& model, int seed) {
        return static_cast<const Vocabulary&>(*model).bag_of(
            FeatureExtractor(kSmall)
                .extract(as_structure(random_structure(seed)), nullptr)
                .turn_free());
    }

    Scratch scratch;
};

TEST_F(Words, AreWeightedByTfIdf) {
    const ModelPointer model = learnt();
    TensorFile file = read_safetensors(scratch.write("v.safetensors", model->file_content()));
    const auto counts_of = [&](int seed) {
        const Image features = FeatureExtractor(kSmall)
                                   .extract(as_structure(random_structure(seed)), nullptr)
                                   .turn_free();
        Eigen::ArrayXf counts = Eigen::ArrayXf::Zero(file.tensors["words"].rows());
        for (const auto& feature : features.rowwise()) {
            Eigen::Index nearest = 0;
            (file.tensors["words"].rowwise() - feature).square().rowwise().sum().minCoeff(&nearest);
            counts[nearest] += 1;
        }
        return counts;
    };
    Eigen::ArrayXf documents = 0 * counts_of(0);
    for (int seed = 0; seed < 12; ++seed) documents += (counts_of(seed) > 0).cast<float>();
    const Eigen::VectorXf expected =
        (counts_of(3) * (13 / documents.max(1)).log()).matrix().normalized();
    Eigen::VectorXf found = 0 * expected;
    for (const auto& [word, weight] : bag_of(model, 3)) found[word] = weight;
    EXPECT_TRUE(found.isApprox(expected, 1e-4F));
    EXPECT_THAT(model->summary(), mentions("words", "learnt from 12 scans of town"));
}

TEST_F(Words, TheInvertedIndexRanksAsTheDistanceDoes) {
    const MethodHarness harness("bvmatch", "paper", random_structure(1));
    const auto method = harness.config().method->make(kSmall, learnt());
    const auto index = method->make_index();
    std::vector<DescriptorPointer> entries;
    for (int seed = 0; seed < 12; ++seed)
        index->add(
            entries.emplace_back(method->describe(as_structure(random_structure(seed)), nullptr)));
    const DescriptorPointer query =
        method->describe(as_structure(seen_from({2.1, -1.2, 178}, random_structure(4))), nullptr);
    const auto found = index->shortlist(*query, 99, 10);
    ASSERT_EQ(found.size(), 10);
    EXPECT_EQ(found[0].entry, 4);
    for (const auto& [entry, distance] : found)
        EXPECT_NEAR(std::sqrt(2 * distance),
                    method->compare(*query, *entries[entry], nullptr).distance, 1e-4);
}

TEST_F(Words, SurviveSavingAndSayWhenTheyDoNotFit) {
    const std::string content = learnt()->file_content();
    const fs::path file = scratch.write("v.safetensors", content);
    EXPECT_TRUE(model_training().load(file, kSmall)->file_content() == content);
    EXPECT_THAT(model_training().load(file, ParameterValues().set(kPatch, 60))->summary(),
                mentions("v.safetensors", "may fit badly", "bvmatch.patch"));
    EXPECT_THAT(
        error_of([&] { model_training().load(file, ParameterValues().set(kOrientations, 8)); }),
        mentions("orientations = 6", "train again"));

    const auto error = [&](const std::string& bytes) {
        return error_of(
            [&] { model_training().load(scratch.write("bad.safetensors", bytes), {}); });
    };
    for (const std::size_t length : {std::size_t{5}, std::size_t{40}, content.size() - 1}) {
        EXPECT_THAT(error(content.substr(0, length)), mentions("bad.safetensors", "damaged"));
    }
    EXPECT_THAT(error(to_safetensors({{}, {{"weights", Image::Ones(2, 2)}}})),
                mentions("not a BVMatch vocabulary"));
    EXPECT_THAT(error(to_safetensors(
                    {{{"format", "loopscope-bvmatch-vocabulary"}, {"format_version", "2"}}})),
                mentions("version 2", "Update"));
}

TEST(VocabularyFile, Version1OpensWhole) {
    const fs::path file = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/vocabulary-v1.safetensors";
    const ModelPointer model = model_training().load(file, {});
    EXPECT_EQ(model->summary(),
              "A vocabulary of 8 words, learnt from 200 scans of sample, read from "
              "vocabulary-v1.safetensors.");
    EXPECT_TRUE(model->file_content() == read_file(file));
}

TEST(BvMatch, AlignsTheKittiReverseLoopOnEverySeed) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    const Cloud map = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    for (const char* preset : {"paper", "auto"}) {
        ParameterValues settings = MethodHarness("bvmatch", preset, map).settings();
        const FeatureExtractor extractor(settings);
        const Features from = extractor.extract(prepare_scan(query, settings), nullptr);
        const Features to = extractor.extract(prepare_scan(map, settings), nullptr);
        for (int seed = 1; seed <= 30; ++seed) {
            const auto estimate = align_features(from, to, settings.set(kSeed, seed), nullptr);
            const PoseError error =
                pose_error(to_pose(estimate.value_or(RansacResult{}).T_target_source),
                           to_pose({-1.80, -1.70, -148.6}));
            EXPECT_LT(error.translation_m, 0.5) << preset << ", seed " << seed;
            EXPECT_LT(error.rotation_deg, 1) << preset << ", seed " << seed;
        }
    }
}

TEST(BvMatch, AlignsTheOxfordPairThatIs30MetresApart) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud query = read_scan(real_data("pairs/oxford-submaps/1423569801774536.bin")).cloud;
    const Cloud map = read_scan(real_data("pairs/oxford-submaps/1422953230990561.bin")).cloud;
    EXPECT_EQ(map.size(), 23'450);
    const PoseError error =
        MethodHarness("bvmatch", "auto", map).error(query, map, {-30.6, 0.9, 2.0});
    EXPECT_LT(error.translation_m, 1);
    EXPECT_LT(error.rotation_deg, 1);
}

}  // namespace
}  // namespace loopscope::test
