#include "core/methods/bvmatch/bvmatch.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/methods/bvmatch/matching.h"
#include "core/methods/bvmatch/parameters.h"
#include "core/methods/bvmatch/vocabulary.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope::bvmatch {
namespace {

struct Described : Descriptor {
    Features features;
    Bag bag;

    friend auto members_of(Described& one) {
        return std::tie(one.features.places, one.features.descriptors, one.bag);
    }
    std::size_t bytes() const override {
        return features.bytes() + bag.size() * sizeof(WordWeight);
    }
};

const Described& unwrap(const Descriptor& descriptor) {
    return static_cast<const Described&>(descriptor);
}

/// Lists the entries under each word, so that a query touches only those that share a word with it.
class InvertedIndex : public Index {
public:
    explicit InvertedIndex(int words) : postings_(words) {}

    void add(const DescriptorPointer& descriptor) override {
        for (const auto& [word, weight] : unwrap(*descriptor).bag)
            postings_[word].emplace_back(size_, weight);
        ++size_;
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        std::vector<float> cosines(among);
        for (const auto& [word, weight] : unwrap(query).bag) {
            for (const auto& [entry, entry_weight] : postings_[word]) {
                if (entry >= among) break;
                cosines[entry] += weight * entry_weight;
            }
        }
        return most_similar(cosines, count);
    }

private:
    std::vector<std::vector<std::pair<int, float>>> postings_;
    int size_ = 0;
};

Cloud2 outline_of(const PreparedScan& scan, double cell_m) {
    // Cells with several voxels above them are walls, trunks and poles, whether or not the ground
    // is kept.
    Cloud columns = voxel_filter(scan.structure(), cell_m);
    std::map<std::pair<long, long>, int> heights;
    Cloud2 outline;
    for (const Point& point : columns) {
        if (++heights[{std::lrint(std::floor(point.x / cell_m)),
                       std::lrint(std::floor(point.y / cell_m))}] == 2)
            outline.emplace_back(point.x, point.y);
    }
    return outline;
}

class BvMatch : public SerialisableMethod<Described> {
public:
    BvMatch(ParameterValues settings, const ModelPointer& model)
        : settings_(std::move(settings)),
          extractor_(settings_),
          vocabulary_(std::static_pointer_cast<const Vocabulary>(model)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto described = std::make_shared<Described>();
        described->features = extractor_.extract(scan, trace);
        if (vocabulary_)
            described->bag = vocabulary_->bag_of(described->features, settings_[kCountPower]);
        return described;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<InvertedIndex>(vocabulary_->size());
    }

    double rough_distance(const Descriptor& query, const Descriptor& match) const override {
        if (!vocabulary_) return NAN;
        const Bag& others = unwrap(match).bag;
        auto other = others.begin();
        float cosine = 0;
        for (const auto& [word, weight] : unwrap(query).bag) {
            while (other != others.end() && other->word < word) ++other;
            if (other != others.end() && other->word == word) cosine += weight * other->weight;
        }
        return std::sqrt(std::max(0.0, 2 - 2.0 * cosine));  // Euclidean, between unit vectors
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        double distance = rough_distance(query, match);
        if (settings_[kScore] == "inliers") {
            if (trace != nullptr && vocabulary_)
                trace->values.push_back({{"Distance by words", ""}, distance});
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
        if (trace != nullptr) {
            trace->overlays.push_back(
                {.name = "Overlay",
                 .help = "The upright structure of both scans after RANSAC, in the match's frame.",
                 .query = transformed(outline_of(*query.scan(), settings_[kCell]),
                                      fit ? fit->T_target_source : Pose2{}),
                 .match = outline_of(*match.scan(), settings_[kCell])});
        }
        if (!fit) return std::nullopt;
        return PlanarEstimate{fit->T_target_source};
    }

private:
    ParameterValues settings_;
    FeatureExtractor extractor_;
    std::shared_ptr<const Vocabulary> vocabulary_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    const std::string reach = fmt::format("structure reaches {:.0f} m", profile.reach_m);
    const double range_m = std::clamp(std::round(1.1 * profile.reach_m), kRange.min, 90.0);
    return {
        {&kRange, range_m, reach},
        {&kCell,
         range_m < 12    ? 0.1
         : range_m < 22  ? 0.2
         : range_m <= 60 ? 0.4
                         : 0.6,
         reach},
        {&kKeypoints, 300, "weaker keypoints seldom repeat"},
        {&kHalfSteps, true, "turns patches more exactly"},
        {&kWeighted, true, "walls then decide the orientation"},
        {&kLeastResponse, 1.0, "fainter responses are mostly ripples from distant walls"},
        {&kCountPower, 0.3, "repeated structure would swamp the rest"},
        {&kScore, "inliers", "words alone confuse streets of one kind"},
        {&kCandidates, 4, "the right place is nearly always among these"},
        {&kWords, 3000, "more would cost time and gain little"},
    };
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
            ModelTraining{"vocabulary", &kVocabularyFile, Vocabulary::learn, Vocabulary::load},
        .make = make_method<BvMatch>};
}

}  // namespace loopscope::bvmatch
