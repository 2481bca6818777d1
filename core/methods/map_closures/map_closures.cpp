#include "core/methods/map_closures/map_closures.h"

#include <fmt/format.h>

#include <cstring>

#include "core/base/text.h"
#include "core/imaging/local_features.h"
#include "core/methods/density_image.h"
#include "core/methods/keypoint_matching.h"
#include "core/methods/map_closures/feature_tree.h"
#include "core/methods/map_closures/parameters.h"
#include "core/methods/serialisable_method.h"
#include "core/methods/submap_choices.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope::map_closures {
namespace {

constexpr std::size_t kFewestMatches = 3;
constexpr double kInlierPx = 3;
constexpr int kDraws = 688;

const Described& features_in(const Descriptor& descriptor) {
    return static_cast<const Described&>(descriptor);
}

class MapClosures : public SerialisableMethod<Described> {
public:
    explicit MapClosures(ParameterValues settings)
        : settings_(std::move(settings)),
          grid_(density_grid(settings_[kRange], settings_[kCell])) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const Image density = density_of(scan);
        const LocalFeatures found =
            single_scale_orb_features(density, settings_[kFeatures], settings_[kFastThreshold]);
        std::vector<Bits256> all(found.pixels.size());
        for (std::size_t i = 0; i < all.size(); ++i)
            std::memcpy(all[i].data(), &found.descriptors(static_cast<Eigen::Index>(i), 0),
                        sizeof(Bits256));
        auto made = std::make_shared<Described>();
        std::vector<int> differing;
        const int most_alike = settings_[kSelfSimilarity];
        for (std::size_t i = 0; i < all.size(); ++i) {
            hamming_distances(all[i], all, differing);
            if (std::ranges::count_if(differing, [&](int bits) { return bits <= most_alike; }) > 1)
                continue;
            made->features.push_back(all[i]);
            made->places.emplace_back((found.pixels[i].array() + 0.5F) * grid_.cell_m() -
                                      grid_.range_m);
        }
        if (trace != nullptr)
            trace->images = {grid_.with_axes({.name = "Density",
                                              .help = "The points above each pixel, with the ORB "
                                                      "features that have no twin in the image.",
                                              .pixels = density,
                                              .value = {"grey level", ""},
                                              .palette = Palette::grey,
                                              .note = made->places.empty() ? "No feature." : "",
                                              .keypoints = made->places})};
        return made;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<FeatureTree>(settings_[kHamming]);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const std::vector<Correspondence> pairs = pairs_of(features_in(query), features_in(match));
        const auto fit = fit_of(pairs, query, match, trace);
        if (!fit) return unverified(pairs.size());
        return verified_at(kEnoughInliers / (kEnoughInliers + fit->inliers) +
                               kOffset.penalty(fit->T_target_source, settings_),
                           fit->T_target_source);
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* trace) const override {
        return estimate_from(fit_in(comparison), query, match, grid_.cell_m(), trace);
    }

    std::optional<Setback> setback(const Descriptor& query,
                                   const Descriptor& match) const override {
        for (const auto& [scan, name] : {std::pair(&query, "the query"), {&match, "that scan"}}) {
            if (const std::size_t count = features_in(*scan).features.size();
                static_cast<double>(count) <= kEnoughInliers)
                return Setback{Setback::too_few_keypoints,
                               fmt::format("{} has only {}", name, counted(count, "feature")),
                               scaled(kFastThreshold, 0.5, settings_)};
        }
        const std::vector<Correspondence> pairs = pairs_of(features_in(query), features_in(match));
        if (pairs.size() < kFewestMatches)
            return Setback{
                Setback::too_few_votes,
                fmt::format("only {} of the query's {} match one of its {}, and {} are needed",
                            pairs.size(), counted(features_in(query).features.size(), "feature"),
                            features_in(match).features.size(), kFewestMatches),
                scaled(kHamming, 1.3, settings_)};
        if (fit_of(pairs, query, match, nullptr)) return std::nullopt;
        return Setback{Setback::failed_verification,
                       fmt::format("{} match, but no three agree on one motion",
                                   counted(pairs.size(), "feature")),
                       scaled(kHamming, 1.3, settings_)};
    }

private:
    Image density_of(const PreparedScan& scan) const {
        // The authors' local map bounds the points of a voxel, or the nearest wall would outshine
        // all else.
        const Image counts = grid_.rasterise(voxel_filter(scan.structure(), grid_.cell_m() / 2),
                                             [](float& cell, const Point&) { cell += 1; });
        const Image shares = counts / std::max(counts.maxCoeff(), 1.0F);
        return (shares > static_cast<float>(settings_[kDensity])).select(255 * shares, 0);
    }

    std::vector<Correspondence> pairs_of(const Described& query, const Described& match) const {
        const int most_bits = settings_[kHamming];
        std::vector<Correspondence> pairs;
        std::vector<int> differing;
        for (int i = 0; i < std::ssize(query.features) && !match.features.empty(); ++i) {
            hamming_distances(query.features[i], match.features, differing);
            if (const auto nearest = std::ranges::min_element(differing); *nearest < most_bits)
                pairs.push_back({i, static_cast<int>(nearest - differing.begin())});
        }
        return pairs;
    }

    std::optional<RansacResult> fit_of(const std::vector<Correspondence>& pairs,
                                       const Descriptor& query, const Descriptor& match,
                                       Trace* trace) const {
        return fit_correspondences(pairs, features_in(query).places, features_in(match).places,
                                   {.draws = kDraws, .inlier_m = kInlierPx * grid_.cell_m()},
                                   trace);
    }

    ParameterValues settings_;
    TopView grid_;
};

PresetChoices as_published() {
    const std::string reason = "as the authors' local maps";
    return {keep_ground("MapClosures"),        {&kLevelling, "ground", reason},
            {&kImitate, true, reason},         {&kImitateRange, 100.0, reason},
            {&kImitateHistory, 100.0, reason}, {&kImitateVoxel, 0.25, reason}};
}

PresetChoices auto_choices(const ScanProfile& profile) {
    const PresetChoice range = range_choice(kRange, 1.1, profile);
    PresetChoices choices = submap_choices(profile, std::get<double>(range.value), 12, 0.25);
    choices.insert(choices.end(),
                   {range,
                    PlaceSize(profile).of(kCell, 0.5),
                    {&kFastThreshold, 15, "a short submap has fainter corners"},
                    {&kSelfSimilarity, 15, "a short submap has few features to spare"},
                    {&kOffset.is_on, true, "submaps overlap far beyond the protocol's radius"}});
    return choices;
}

}  // namespace

MethodInfo info() {
    return {
        .name = "map-closures",
        .title = "MapClosures",
        .summary =
            "ORB features of a local map's density image vote for places, and RANSAC's inliers "
            "verify them. KISS-SLAM runs it.",
        .citation =
            "S. Gupta, T. Guadagnino, B. Mersch, I. Vizzo and C. Stachniss, “Effectively Detecting "
            "Loop Closures using Point Cloud Density Maps”, ICRA 2024.",
        .gains_by_submaps = true,
        .works_on_submaps = true,
        .parameters = {&kRange, &kCell, &kDensity, &kFeatures, &kFastThreshold, &kSelfSimilarity,
                       &kHamming, &kCandidates, &kOffset.is_on, &kOffset.most, &kThreshold},
        .candidates = &kCandidates,
        .threshold = &kThreshold,
        .max_offset = &kOffset.most,
        .paper_choices = as_published(),
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = 0.2, .dense = 0.1},
        .make = make_method<MapClosures>,
        .relative = {.road_samples = 2, .unrelated_distance = 1}};
}

}  // namespace loopscope::map_closures
