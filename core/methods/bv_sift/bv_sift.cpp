#include "core/methods/bv_sift/bv_sift.h"

#include <fmt/format.h>

#include "core/imaging/local_features.h"
#include "core/methods/bag_of_words.h"
#include "core/methods/bv_sift/parameters.h"
#include "core/methods/density_image.h"
#include "core/methods/keypoint_matching.h"

namespace loopscope::bv_sift {
namespace {

constexpr int kDescriptorLength = 128;

struct Described : BagDescriptor {
    Cloud2 places;
    ByteImage descriptors;

    friend auto members_of(Described& one) {
        return std::tie(one.places, one.descriptors, one.bag);
    }
    std::size_t bytes() const override {
        return places.size() * sizeof places[0] + descriptors.size() +
               bag.size() * sizeof(WordWeight);
    }
};

Described extract(const PreparedScan& scan, const ParameterValues& settings, Trace* trace) {
    const TopView grid = density_grid(settings[kRange], settings[kCell]);
    Image density = density_image(scan, grid);
    LocalFeatures features = sift_features(density, settings[kKeypoints], settings[kContrast]);
    Described described;
    described.descriptors = std::move(features.descriptors);
    for (const Eigen::Vector2f& pixel : features.pixels)
        described.places.emplace_back(grid.centre_of(0) + grid.cell_m() * pixel.array());
    if (trace != nullptr) {
        trace->images.push_back(
            grid.with_axes({.name = "BV image",
                            .help = "BVMatch's image of the occupied voxels above each cell, with "
                                    "the SIFT keypoints. SIFT describes gradients of this density, "
                                    "which change with the distance from the sensor.",
                            .pixels = std::move(density),
                            .value = {"grey level", ""},
                            .palette = Palette::grey,
                            .keypoints = described.places}));
    }
    return described;
}

class BvSift : public BagOfWordsMethod<Described> {
public:
    BvSift(ParameterValues settings, const ModelPointer& model)
        : BagOfWordsMethod(model), settings_(std::move(settings)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto described = std::make_shared<Described>(extract(scan, settings_, trace));
        if (vocabulary() != nullptr)
            described->bag = vocabulary()->bag_of(unit_rows(described->descriptors));
        return described;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        trace_words(query, match, trace);
        const auto fit = align(unwrap(query), unwrap(match), nullptr);
        // Among a handful of keypoints a few agree by chance, so a share of so few is discounted.
        constexpr double kChanceMatches = 20;
        const auto matches = static_cast<double>(unwrap(query).places.size());
        const double distance = fit ? 1 - fit->agreement * matches / (matches + kChanceMatches) : 1;
        return {distance, distance};
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& /*comparison*/,
                                                Trace* trace) const override {
        return estimate_from(align(unwrap(*query.descriptor), unwrap(*match.descriptor), trace),
                             query, match, settings_[kCell], trace);
    }

private:
    std::optional<RansacResult> align(const Described& query, const Described& match,
                                      Trace* trace) const {
        return fit_correspondences(
            nearest_descriptors(unit_rows(query.descriptors), unit_rows(match.descriptors)),
            query.places, match.places, {.inlier_m = settings_[kInlier]}, trace);
    }

    ParameterValues settings_;
};

VocabularyKind vocabulary_kind() {
    return {"bv-sift",
            "BV-SIFT",
            &kWords,
            {&kCell, &kContrast},
            fmt::format("Lower {}, or check {}.", kContrast.name, kRange.name)};
}

ModelPointer learn_vocabulary(const TrainingScans& scans, const ParameterValues& settings,
                              Job& job) {
    return Vocabulary::learn(
        vocabulary_kind(),
        [&](const PreparedScan& scan) {
            return unit_rows(extract(scan, settings, nullptr).descriptors);
        },
        scans, settings, job);
}

ModelPointer load_vocabulary(const std::filesystem::path& file, const ParameterValues& settings) {
    return Vocabulary::load(vocabulary_kind(), file, settings, kDescriptorLength);
}

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = density_grid_choices(kRange, kCell, profile);
    choices.push_back({&kKeypoints, 300, "as many as BVMatch keeps"});
    choices.push_back({&kContrast, 0.01, "walls are thin lines, whose blobs are faint"});
    return choices;
}

}  // namespace

MethodInfo info() {
    return {.name = "bv-sift",
            .title = "BV-SIFT",
            .summary =
                "BVMatch's baseline: SIFT keypoints on the same BV image, with the same RANSAC. It "
                "shows what the BVFT descriptor adds.",
            .citation =
                "D. G. Lowe, “Distinctive Image Features from Scale-Invariant Keypoints”, IJCV "
                "60(2), 2004. doi:10.1023/B:VISI.0000029664.99615.94.",
            .parameters = {&kRange, &kCell, &kContrast, &kKeypoints, &kVocabularyFile, &kWords,
                           &kCandidates, &kInlier, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .paper_choices = {keep_ground("BV-SIFT")},
            .auto_choices = auto_choices,
            .model_training =
                ModelTraining{"vocabulary", &kVocabularyFile, learn_vocabulary, load_vocabulary},
            .make = make_method<BvSift>,
            .relative = {.road_samples = 2}};
}

}  // namespace loopscope::bv_sift
