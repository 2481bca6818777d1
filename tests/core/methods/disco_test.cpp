#include <complex>

#include "core/config/parameter_file.h"
#include "core/methods/disco/network.h"
#include "core/methods/disco/parameters.h"
#include "core/methods/disco/polar_input.h"
#include "core/methods/disco/spectrum.h"
#include "core/project/open_drive.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace disco;

const Cloud kRaisedMap = transformed(random_structure(1), Pose(Eigen::Translation3d(0, 0, 1.8)));

TEST(Disco, TheThreeInputsPutPointsInTheirRingSectorAndLayer) {
    // Ring 5, sector 30; two points in layer 2, one in layer 7, and one each too low, too high and
    // too far.
    const Cloud points = {{-0.1F, 11, 2.5F}, {-0.2F, 11, 2.9F}, {-0.1F, 11, 7.5F},
                          {-0.1F, 11, 0.3F}, {-0.1F, 11, 21},   {90, 0, 2}};
    const int cell = 5 * 120 + 30;
    const Image occupancy = InputGrid{InputKind::occupancy, 80, 20}.rasterise(points);
    EXPECT_EQ(std::tuple(occupancy(cell, 2), occupancy(cell, 7), occupancy.sum()),
              std::tuple(1, 1, 2));
    const Image density = InputGrid{InputKind::density, 80, 20}.rasterise(points);
    EXPECT_FLOAT_EQ(density(cell, 2), std::log(3.0F));
    const Image height = InputGrid{InputKind::height, 80, 20}.rasterise(points);
    EXPECT_EQ(std::tuple(height.cols(), height(cell), height.sum()), std::tuple(1, 0.375, 0.375));
}

TEST(Disco, TheSignatureIsThePlainTransformsBand) {
    const Image map = as_polar_image(
        InputGrid{InputKind::occupancy, 25, 10}.rasterise(kRaisedMap).rowwise().sum());
    const auto magnitude = [&](int u, int v) {
        std::complex<double> sum = 0;
        for (int i = 0; i < 40; ++i) {
            for (int j = 0; j < 120; ++j)
                sum += std::polar<double>(map(i, j), -2 * kPi * (u * i / 40.0 + v * j / 120.0));
        }
        return std::abs(sum) / std::sqrt(4800);
    };
    const auto signature = [&](const char* name) {
        return signature_of(centred_magnitudes(half_spectrum(map)), kept_band(name, 120), false);
    };
    const std::vector<float> low = signature("256");
    ASSERT_EQ(low.size(), 256);
    for (int i = 0; i < 256; ++i) ASSERT_NEAR(low[i], magnitude(i / 16 - 8, i % 16 - 8), 1e-4);
    EXPECT_NEAR(signature("1024").at(1023), magnitude(15, 15), 1e-4);
    EXPECT_EQ(signature("all").size(), 4800);
    EXPECT_EQ(signature("high-pass").size(), 1024);
    EXPECT_NEAR(signature("high-pass")[0], magnitude(20, 60), 1e-4);
    EXPECT_EQ(kept_band("high-pass", 120)(20, 60), 0);
}

TEST(Disco, TheCircularMeanHoldsWhereTheAngleWraps) {
    std::vector<float> odds(120);
    odds[0] = odds[119] = 0.5;
    EXPECT_NEAR(expected_yaw_deg(odds), -1.5, 1e-6);
}

TEST(Disco, OnlyWrappedPaddingMakesATurnAShiftOfTheFeatures) {
    const InputGrid grid{InputKind::occupancy, 25, 10};
    const auto mismatch = [&](bool wraps) {
        const Network network(random_weights({"occupancy", 4, wraps}, 1));
        const Image input = grid.rasterise(kRaisedMap);
        Image turned = input;
        for (int cell = 0; cell < 4800; ++cell)
            turned.row(cell / 120 * 120 + (cell + 24) % 120) = input.row(cell);
        return (network.features(turned) - shift_columns(network.features(input), 24))
            .abs()
            .maxCoeff();
    };
    EXPECT_LT(mismatch(true), 1e-5);
    EXPECT_GT(mismatch(false), 1e-2);
}

TEST(Disco, IgnoresATurnAndFindsItWithNoHalfTurnTwin) {
    for (const std::string variant : {"learned", "training-free"}) {
        const MethodHarness harness("disco", "auto", kRaisedMap, {"disco.variant=" + variant});
        for (const double yaw_deg : {1, 39, 179, -141}) {
            const Cloud query = seen_from({0, 0, yaw_deg}, kRaisedMap);
            EXPECT_LT(harness.distance(query, kRaisedMap),
                      0.5 * harness.distance(transformed(random_structure(2),
                                                         Pose(Eigen::Translation3d(0, 0, 1.8))),
                                             kRaisedMap))
                << variant;
            EXPECT_LT(harness.error(query, kRaisedMap, {0, 0, yaw_deg}).rotation_deg, 1.6)
                << variant;
        }
    }
}

TEST(Disco, ARangeImageHoldsTheNearestReturnOfEachElevationAndSector) {
    // From a sensor 2 m high, the first two lie 5.7° up in sector 30, and the third is too steep.
    const Cloud points = {{-0.1F, 20, 4}, {-0.05F, 10, 3}, {3, 0.1F, 5}};
    const Image image = InputGrid{InputKind::range, 80, 20, 120, 2}.rasterise(points);
    EXPECT_EQ(image.cols(), 1);
    EXPECT_NEAR(image(25 * 120 + 30), 10.0 / 80, 1e-4);
    EXPECT_EQ((image > 0).count(), 1);
}

TEST(Disco, TheCorrelationIsThePlainCoefficientAtEachShift) {
    const auto map_of = [](const Cloud& cloud) {
        return as_polar_image(
            InputGrid{InputKind::occupancy, 25, 10}.rasterise(cloud).rowwise().sum());
    };
    const auto centred = [](const Image& map) {
        return Image(map.colwise() - map.rowwise().mean().eval());
    };
    const Image match = map_of(kRaisedMap);
    const Image query = map_of(seen_from({0.1, 0.05, 39}, kRaisedMap));
    const std::vector<float> found = correlation_by_yaw(half_spectrum(query), half_spectrum(match));
    for (int shift = 0; shift < 120; ++shift)
        ASSERT_NEAR(found.at(shift),
                    (shift_columns(centred(query), shift) * centred(match)).sum() /
                        (centred(query).matrix().norm() * centred(match).matrix().norm()),
                    1e-4);
    EXPECT_EQ(std::ranges::max_element(found) - found.begin(), 13);
}

TEST(Disco, SectorsOfOneDegreeGiveAFinerYaw) {
    const auto worst_deg = [](const std::string& sectors) {
        const MethodHarness harness("disco", "auto", kRaisedMap,
                                    {"disco.variant=training-free", "disco.sectors=" + sectors});
        double worst = 0;
        for (const double yaw_deg : {1, 38, -140})
            worst = std::max(
                worst,
                harness.error(seen_from({0, 0, yaw_deg}, kRaisedMap), kRaisedMap, {0, 0, yaw_deg})
                    .rotation_deg);
        return worst;
    };
    EXPECT_LT(worst_deg("360"), 0.1);
    EXPECT_GT(worst_deg("120"), 0.3);
    const MethodHarness learned("disco", "auto", kRaisedMap, {"disco.sectors=360"});
    EXPECT_LT(learned.error(seen_from({0, 0, 38}, kRaisedMap), kRaisedMap, {0, 0, 38}).rotation_deg,
              0.6);
}

TEST(Disco, AnInputWithNoShippedNetworkSaysHowToTrainOne) {
    for (const std::string input : {"density", "height", "range"}) {
        EXPECT_THAT(
            error_of([&] { MethodHarness("disco", "auto", kRaisedMap, {"disco.input=" + input}); }),
            mentions("loopscope-cli train --method disco", "disco.input=" + input));
        const MethodHarness untrained("disco", "auto", kRaisedMap,
                                      {"disco.input=" + input, "disco.variant=training-free"});
        EXPECT_LT(
            untrained.error(seen_from({0, 0, 39}, kRaisedMap), kRaisedMap, {0, 0, 39}).rotation_deg,
            1.6)
            << input;
    }
}

TEST(Disco, OnATownThatNeitherSawTheVariedNetworkIsNoWorseThanTheFirst) {
    Job job;
    const auto study = open_study({.drive = {kSampleName}}, job);
    const auto metrics = [&](std::vector<std::string> assignments) {
        assignments.emplace_back("consistency.enabled=false");
        return study->run(study->resolve(user_config_of("disco", "auto", assignments)), job)
            .metrics;
    };
    const Metrics varied = metrics({});
    const Metrics first =
        metrics({"disco.network=towns", "disco.distance=signature", "disco.candidates=1"});
    EXPECT_GE(varied.best_f1.f1(), first.best_f1.f1());
    EXPECT_GE(varied.recall_at_n[0], first.recall_at_n[0]);
    EXPECT_GT(
        first.recall_at_n[0],
        metrics({"disco.variant=training-free", "disco.distance=signature"}).recall_at_n[0] + 0.05);
    EXPECT_LT(varied.rotation_error_deg.value_or(Spread{0, 0, 180}).median, 3);
}

TEST(Disco, AFileFromBeforeReRankingKeepsItsNetworkDistanceAndThreshold) {
    const Scratch scratch;
    const auto resolved = [](const fs::path& file) {
        UserConfig user_config;
        apply_parameter_file(file, user_config);
        user_config.choose_method("disco");
        const ParameterValues values =
            loopscope::ResolvedConfig(user_config, {{.points = 3000, .reach_m = 60}}).values;
        return std::tuple(values[kNetwork], values[disco::kDistance], values[disco::kCandidates],
                          values[disco::kThreshold]);
    };
    const auto first = [](double threshold) {
        return std::tuple(std::string("towns"), std::string("signature"), 1, threshold);
    };
    EXPECT_EQ(resolved(scratch.write("a.toml", "method = 'disco'")), first(0.24));
    EXPECT_EQ(resolved(scratch.write("b.toml", "method = 'ring'\ndisco.threshold = 0.2")),
              first(0.2));
    EXPECT_EQ(resolved(scratch.write("c.toml", "method = 'disco'\npreset = 'paper'")), first(0.5));

    // Saving changes the meaning of neither an old file nor a new setting.
    UserConfig old;
    apply_parameter_file(scratch / "b.toml", old);
    save_parameter_file(old, scratch / "old.toml");
    EXPECT_EQ(resolved(scratch / "old.toml"), first(0.2));
    save_parameter_file(user_config_of("disco", "auto", {"disco.threshold=0.3"}),
                        scratch / "new.toml");
    const auto second = std::tuple(std::string("varied"), std::string("correlation"), 10, 0.3);
    EXPECT_EQ(resolved(scratch / "new.toml"), second);
    EXPECT_EQ(resolved(LOOPSCOPE_SOURCE_DIR "/tests/fixtures/parameters-edition-2.toml"), second);
    EXPECT_THAT(error_of([&] { resolved(scratch.write("d.toml", "preset_edition = 4")); }),
                mentions("d.toml", "update Loopscope"));
}

TEST(DiscoWeights, TheShippedNetworksNeverChangeUnderTheirNames) {
    const auto norm_of = [](const char* name) {
        EXPECT_LT(shipped_weights_file(name).size(), 2'000'000);
        const Network network(
            weights_in(parse_safetensors(shipped_weights_file(name), name), name));
        return network.features(InputGrid{InputKind::occupancy, 25, 10}.rasterise(kRaisedMap))
            .matrix()
            .norm();
    };
    EXPECT_NEAR(norm_of("towns"), 42.253, 0.01);
    EXPECT_NEAR(norm_of("varied"), 38.374, 0.01);
}

TEST(DiscoWeights, AFileOfFormatVersion1StillGivesItsFeatures) {
    const fs::path file = LOOPSCOPE_SOURCE_DIR "/tests/fixtures/disco-v1.safetensors";
    const Network network(weights_in(read_safetensors(file), file));
    EXPECT_EQ(network.file_content(), read_file(file));
    EXPECT_NEAR(network.features(InputGrid{InputKind::occupancy, 25, 10}.rasterise(kRaisedMap))
                    .matrix()
                    .norm(),
                2.2825, 1e-3);
}

TEST(DiscoWeights, ADamagedOrMismatchedFileSaysWhatIsWrong) {
    const Scratch scratch;
    const auto complaint = [&](const std::function<void(TensorFile&)>& damage,
                               std::size_t cut = 0) {
        TensorFile content = to_tensor_file(random_weights({"occupancy", 2, true}, 1));
        damage(content);
        const std::string bytes = to_safetensors(content);
        const fs::path file = scratch.write("net.safetensors", bytes.substr(0, bytes.size() - cut));
        const loopscope::ResolvedConfig config(user_config_of("disco", "auto", {}), {});
        return error_of([&] {
            config.method->model_training.value_or(ModelTraining{}).load(file, config.values);
        });
    };
    EXPECT_THAT(complaint([](TensorFile&) {}), mentions("nothing was thrown"));
    EXPECT_THAT(complaint([](TensorFile&) {}, 100), mentions("net.safetensors", "cut off"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.metadata["format"] = "other"; }),
                mentions("no DiSCO network"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.metadata["format_version"] = "2"; }),
                mentions("version 2", "Update"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.metadata["width"] = "3"; }),
                mentions("1 × 2", "1 × 3"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.metadata["input"] = "density"; }),
                mentions("takes density", "disco.input"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.tensors.erase("head.bias"); }),
                mentions("head.bias is missing"));
    EXPECT_THAT(
        complaint([](TensorFile& file) { file.tensors["up1.first.norm_variance"](0) = -1; }),
        mentions("up1.first.norm_variance"));
    EXPECT_THAT(complaint([](TensorFile& file) { file.tensors["head.weight"](0) = NAN; }),
                mentions("not finite"));
}

}  // namespace
}  // namespace loopscope::test
