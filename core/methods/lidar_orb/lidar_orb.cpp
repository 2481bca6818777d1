#include "core/methods/lidar_orb/lidar_orb.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/imaging/local_features.h"
#include "core/methods/bag_of_words.h"
#include "core/methods/keypoint_matching.h"
#include "core/methods/lidar_orb/parameters.h"
#include "core/methods/lidar_orb/range_image.h"

namespace loopscope::lidar_orb {
namespace {

constexpr int kDescriptorBits = 256;
constexpr std::size_t kMaxPairs = 1000;
constexpr double kOverlayCellM = 0.4;

/// The authors accept a loop closure with more inliers than this. The distance is ½ there.
constexpr double kEnoughInliers = 15;

struct Described : BagDescriptor {
    Cloud2 places;  // Each keypoint's return, from above.
    std::vector<float> heights_m;
    ByteImage descriptors;

    friend auto members_of(Described& one) {
        return std::tie(one.places, one.heights_m, one.descriptors, one.bag);
    }
    std::size_t bytes() const override {
        return 3 * sizeof(float) * places.size() + descriptors.size() +
               bag.size() * sizeof(WordWeight);
    }
};

Described extract(const PreparedScan& scan, const ParameterValues& settings, Trace* trace) {
    const RangeImage image(scan, settings);
    const LocalFeatures features =
        orb_features(image.intensity(), image.mask(settings[kOnGround]), settings[kKeypoints],
                     settings[kFastThreshold], settings[kUpright]);
    Described described;
    Cloud2 directions_deg;
    std::vector<int> kept;
    for (int i = 0; i < std::ssize(features.pixels); ++i) {
        const Point* point = image.point_at(features.pixels[i]);
        if (point == nullptr) continue;
        kept.push_back(i);
        described.places.emplace_back(point->x, point->y);
        described.heights_m.push_back(point->z);
        directions_deg.push_back(image.degrees_at(features.pixels[i]));
    }
    described.descriptors = features.descriptors(kept, Eigen::all);
    if (trace != nullptr) {
        trace->images = {
            image.with_axes(
                {.name = "Intensity",
                 .help = "The intensity of the nearest return in each direction, with the ORB "
                         "keypoints. Gaps between the beams are interpolated.",
                 .pixels = image.intensity(),
                 .value = {"grey level", ""},
                 .palette = Palette::grey,
                 .note = image.has_intensity() ? "" : "No intensity, so there are no keypoints.",
                 .keypoints = std::move(directions_deg)}),
            image.with_axes({.name = "Range",
                             .help = "The range of those returns, which places each keypoint in "
                                     "3-D for the geometric verification.",
                             .pixels = image.ranges_m(),
                             .value = {"range", "m"},
                             .has_voids = true})};
    }
    return described;
}

/// RANSAC fits the motion from above, so pairs at different heights are dropped here. One spot
/// gives keypoints at several scales, which would agree with each other by chance, so two cells
/// keep only one pair between them.
void keep_independent(std::vector<Correspondence>& pairs, const Described& query,
                      const Described& match, double cell_m) {
    const auto cell_of = [&](const Eigen::Vector2f& place) {
        return std::pair(std::lround(place.x() / cell_m), std::lround(place.y() / cell_m));
    };
    std::set<std::array<std::pair<long, long>, 2>> joined;
    std::vector<bool> is_taken(match.places.size());
    std::vector<Correspondence> kept;
    for (const Correspondence& pair : pairs) {
        if (is_taken[pair.match] ||
            std::abs(query.heights_m[pair.query] - match.heights_m[pair.match]) > cell_m ||
            !joined.insert({cell_of(query.places[pair.query]), cell_of(match.places[pair.match])})
                 .second)
            continue;
        is_taken[pair.match] = true;
        kept.push_back(pair);
    }
    pairs = std::move(kept);
}

class LidarOrb : public BagOfWordsMethod<Described> {
public:
    LidarOrb(ParameterValues settings, const ModelPointer& model)
        : BagOfWordsMethod(model), settings_(std::move(settings)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto described = std::make_shared<Described>(extract(scan, settings_, trace));
        if (vocabulary() != nullptr)
            described->bag = vocabulary()->bag_of(unit_rows_of_bits(described->descriptors));
        return described;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        trace_words(query, match, trace);
        const auto fit = verify(unwrap(query), unwrap(match), nullptr);
        const double distance = kEnoughInliers / (kEnoughInliers + (fit ? fit->inliers : 0));
        return {distance, distance};
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& /*comparison*/,
                                                Trace* trace) const override {
        return estimate_from(verify(unwrap(*query.descriptor), unwrap(*match.descriptor), trace),
                             query, match, kOverlayCellM, trace);
    }

private:
    std::optional<RansacResult> verify(const Described& query, const Described& match,
                                       Trace* trace) const {
        const Eigen::Index count =
            std::min<Eigen::Index>(query.descriptors.rows(), settings_[kVerified]);
        const Image from = unit_rows_of_bits(query.descriptors.topRows(count));
        const Image to = unit_rows_of_bits(match.descriptors);
        std::vector<Correspondence> pairs = nearest_descriptors(from, to);
        // The pairs with the least Hamming distance go first, since most keypoints have no partner.
        std::ranges::stable_sort(pairs, std::greater(), [&](const Correspondence& pair) {
            return (from.row(pair.query) * to.row(pair.match)).sum();
        });
        pairs.resize(std::min(pairs.size(), kMaxPairs));

        const double inlier_m = settings_[kInlier];
        keep_independent(pairs, query, match, 2 * inlier_m);
        return fit_correspondences(std::move(pairs), query.places, match.places,
                                   {.inlier_m = inlier_m}, trace);
    }

    ParameterValues settings_;
};

VocabularyKind vocabulary_kind() {
    return {
        "lidar-orb",
        "LiDAR ORB",
        &kWords,
        {&kColumns, &kFill, &kSmoothing, &kUpright},
        fmt::format(
            "LiDAR ORB needs scans with intensity and height. Choose another method if these lack "
            "either, or else lower {}.",
            kFastThreshold.name)};
}

ModelPointer learn_vocabulary(const TrainingScans& scans, const ParameterValues& settings,
                              Job& job) {
    // A share of each scan's keypoints is plenty, and keeps 200 scans small in memory.
    constexpr Eigen::Index kMostOfAScan = 400;
    const auto sample = [&](const PreparedScan& scan) {
        const ByteImage all = extract(scan, settings, nullptr).descriptors;
        return unit_rows_of_bits(
            all(Eigen::seq(0, Eigen::last, 1 + all.rows() / kMostOfAScan), Eigen::all));
    };
    return Vocabulary::learn(vocabulary_kind(), sample, scans, settings, job);
}

ModelPointer load_vocabulary(const std::filesystem::path& file, const ParameterValues& settings) {
    return Vocabulary::load(vocabulary_kind(), file, settings, kDescriptorBits);
}

PresetChoices auto_choices(const ScanProfile& /*profile*/) {
    return {{&kOnGround, false, "the rings that uneven beams draw there match anywhere"},
            {&kSmoothing, 0.8, "beams differ in brightness"},
            {&kFastThreshold, 8, "smoothing lowers the contrast"},
            {&kUpright, true, "the sensor is about level"},
            {&kVerified, 1500, "the strongest keypoints are often on cars"}};
}

}  // namespace

MethodInfo info() {
    return {
        .name = "lidar-orb",
        .title = "LiDAR ORB",
        .summary =
            "FreSCo's local-feature baseline: ORB keypoints of an intensity range image, a bag of "
            "words, and geometric verification. It needs dense scans with intensity.",
        .citation =
            "T. Shan, B. Englot, F. Duarte, C. Ratti and D. Rus, “Robust Place Recognition using "
            "an Imaging Lidar”, ICRA 2021. arXiv:2103.02111.",
        .parameters = {&kColumns, &kKeypoints, &kFastThreshold, &kTop, &kBottom, &kFill,
                       &kSmoothing, &kUpright, &kOnGround, &kVocabularyFile, &kWords, &kCandidates,
                       &kVerified, &kInlier, &kThreshold},
        .candidates = &kCandidates,
        .threshold = &kThreshold,
        .auto_choices = auto_choices,
        .model_training =
            ModelTraining{"vocabulary", &kVocabularyFile, learn_vocabulary, load_vocabulary},
        .without_intensity = [](const ParameterValues&) -> std::string {
            return "finds no keypoints, and cannot match them";
        },
        .without_height = "has an image of one row, and finds no keypoints",
        .make = make_method<LidarOrb>,
        .relative = {.road_samples = 2}};
}

}  // namespace loopscope::lidar_orb
