#include "core/methods/bvmatch/bvmatch.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/methods/bag_of_words.h"
#include "core/methods/bvmatch/matching.h"
#include "core/methods/bvmatch/parameters.h"
#include "core/methods/density_image.h"
#include "core/methods/keypoint_matching.h"
#include "core/preprocess/parameters.h"

namespace loopscope::bvmatch {
namespace {

struct Described : BagDescriptor {
    Features features;

    friend auto members_of(Described& one) {
        return std::tie(one.features.places, one.features.descriptors, one.bag);
    }
    std::size_t bytes() const override {
        return features.bytes() + bag.size() * sizeof(WordWeight);
    }
};

class BvMatch : public BagOfWordsMethod<Described> {
public:
    BvMatch(ParameterValues settings, const ModelPointer& model)
        : BagOfWordsMethod(model), settings_(std::move(settings)), extractor_(settings_) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto described = std::make_shared<Described>();
        described->features = extractor_.extract(scan, trace);
        if (vocabulary() != nullptr)
            described->bag =
                vocabulary()->bag_of(described->features.turn_free(), settings_[kCountPower]);
        return described;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        double distance = rough_distance(query, match);
        if (settings_[kScore] == "inliers") {
            trace_words(query, match, trace);
            const auto fit =
                align_features(unwrap(query).features, unwrap(match).features, settings_, nullptr);
            distance = fit ? 1 - fit->agreement : 1;
        }
        return {distance, distance};
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& /*comparison*/,
                                                Trace* trace) const override {
        const auto fit = align_features(unwrap(*query.descriptor).features,
                                        unwrap(*match.descriptor).features, settings_, trace);
        return estimate_from(fit, query, match, settings_[kCell], trace);
    }

private:
    ParameterValues settings_;
    FeatureExtractor extractor_;
};

VocabularyKind vocabulary_kind() {
    return {"bvmatch",
            "BVMatch",
            &kWords,
            {&kCell, &kHalfSteps, &kLeastResponse, &kOrientations, &kPatch, &kScales, &kWeighted},
            fmt::format("Lower {}, or check {}.", kFastThreshold.name, kRange.name)};
}

/// Section III-C.
ModelPointer learn_vocabulary(const TrainingScans& scans, const ParameterValues& settings,
                              Job& job) {
    const FeatureExtractor extractor(settings);
    return Vocabulary::learn(
        vocabulary_kind(),
        [&](const PreparedScan& scan) { return extractor.extract(scan, nullptr).turn_free(); },
        scans, settings, job);
}

ModelPointer load_vocabulary(const std::filesystem::path& file, const ParameterValues& settings) {
    constexpr int kFoldedSquares = kSquaresASide * kSquaresASide / 2;
    auto vocabulary = Vocabulary::load(vocabulary_kind(), file, settings);
    if (vocabulary->word_length() != kFoldedSquares * settings[kOrientations]) {
        throw InputError(
            file,
            fmt::format("was learnt with {0} = {1}, which is now {2}. Set it back, or train again.",
                        kOrientations.name, vocabulary->word_length() / kFoldedSquares,
                        settings[kOrientations]));
    }
    return vocabulary;
}

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = density_grid_choices(kRange, kCell, profile);
    choices.insert(
        choices.end(),
        {
            {&kKeypoints, 300, "weaker keypoints seldom repeat"},
            {&kHalfSteps, true, "turns patches more exactly"},
            {&kWeighted, true, "walls then decide the orientation"},
            {&kLeastResponse, 1.0, "fainter responses are mostly ripples from distant walls"},
            {&kCountPower, 0.3, "repeated structure would swamp the rest"},
            {&kScore, "inliers", "words alone confuse streets of one kind"},
            {&kCandidates, 4, "the right place is nearly always among these"},
            {&kWords, 3000, "more would cost time and gain little"},
        });
    return choices;
}

}  // namespace

MethodInfo info() {
    return {
        .name = "bvmatch",
        .title = "BVMatch",
        .summary =
            "Keypoints of a density image, described by Log-Gabor orientations. A bag of words "
            "finds the place, "
            "and RANSAC on the keypoints gives the pose.",
        .citation =
            "L. Luo, S.-Y. Cao, B. Han, H.-L. Shen and J. Li, “BVMatch: Lidar-Based Place "
            "Recognition Using Bird's-Eye View Images”, IEEE RA-L 6(3), 2021. "
            "doi:10.1109/LRA.2021.3091386, arXiv:2109.00317.",
        .is_headline = true,
        .parameters = {&kRange, &kCell, &kFastThreshold, &kKeypoints, &kScales, &kOrientations,
                       &kHalfSteps, &kLeastResponse, &kWeighted, &kPatch, &kVocabularyFile, &kWords,
                       &kCountPower, &kCandidates, &kScore, &kInlier, &kDraws, &kSeed, &kThreshold},
        .candidates = &kCandidates,
        .threshold = &kThreshold,
        .key_image = "MIM",
        .paper_choices = {keep_ground("BVMatch")},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = 0.94, .dense = 0.82},
        .model_training =
            ModelTraining{"vocabulary", &kVocabularyFile, learn_vocabulary, load_vocabulary},
        .make = make_method<BvMatch>,
        .relative = {.road_samples = 4}};
}

}  // namespace loopscope::bvmatch
