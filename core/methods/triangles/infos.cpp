#include "core/methods/triangles/infos.h"

#include "core/methods/submap_choices.h"
#include "core/methods/triangles/parameters.h"
#include "core/methods/triangles/triangle_method.h"

namespace loopscope::triangles {
namespace {

PresetChoices as_published(const char* title, double voxel_m) {
    const std::string reason = "as the authors' submaps of ten scans";
    return {keep_ground(title),
            {&kImitate, true, reason},
            {&kImitateRange, 100.0, reason},
            {&kImitateHistory, 9.5, reason},
            {&kImitateStep, 0.7, reason},
            {&kImitateVoxel, voxel_m, reason},
            {&kImitateRepeats, true, reason}};
}

PresetChoices shared_choices(const SharedParameters& own, const char* title,
                             const ScanProfile& profile) {
    const PlaceSize size(profile);
    const PresetChoice range = range_choice(own.range, 1.2, profile);
    PresetChoices choices = submap_choices(profile, std::get<double>(range.value), 12, 0.25);
    choices.insert(choices.end(),
                   {keep_ground(title),
                    range,
                    size.of(own.voxel, 2),
                    size.of(own.pixel, 0.5),
                    size.of(own.thinning, 0.25),
                    size.of(own.flatness, 0.01, 2),
                    size.of(own.suppression, 2),
                    size.of(own.min_side, 2),
                    size.of(own.plane_gap, 0.5),
                    {&own.keypoints, 100, "weaker ones are seldom found again"},
                    {&own.neighbours, 14, "a revisit finds only some of the keypoints again"},
                    {&own.candidates, 30, "later ones have few votes"},
                    {&own.offset.is_on, true, "submaps overlap far beyond the protocol's radius"}});
    return choices;
}

PresetChoices std_choices(const ScanProfile& profile) {
    const PlaceSize size(profile);
    PresetChoices choices = shared_choices(kStd, "STD", profile);
    choices.insert(choices.end(), {size.of(kStdDepth, 5), size.of(kStd.side_step, 0.3)});
    if (!profile.may_accumulate)
        choices.push_back({&kStdPixelPoints, 6, "one scan has fewer points than a submap"});
    return choices;
}

PresetChoices btc_choices(const ScanProfile& profile) {
    const PlaceSize size(profile);
    const std::string thinned = "the points are thinned to about one a layer";
    PresetChoices choices = shared_choices(kBtc, "BTC", profile);
    choices.insert(
        choices.end(),
        {{&kBtcOnGround, true, "the largest plane may differ between two visits"},
         size.of(kBtcLowest, 0.3),
         size.of(kBtcHighest, 6),
         size.of(kBtcLayer, 0.3),
         size.of(kBtc.side_step, 0.2),
         {&kBtcPixelLayers, profile.may_accumulate ? 6 : 4, thinned},
         {&kBtcSimilarity, 0.5, thinned},
         {&kBtc.side_tolerance, 0.02, "a keypoint shifts with the side that it is seen from"}});
    return choices;
}

MethodInfo completed(MethodInfo info, Variant variant, const SharedParameters& shared) {
    info.gains_by_submaps = info.works_on_submaps = true;
    info.candidates = &shared.candidates;
    info.threshold = &shared.threshold;
    info.max_offset = &shared.offset.most;
    info.paper_choices = as_published(info.title.c_str(), variant == Variant::std ? 0.25 : 0.1);
    info.auto_threshold = AutoThreshold{.thin = 0.25, .dense = 0.25};
    info.without_height = "finds nothing that stands on a plane, and has no keypoints";
    info.make = [variant](const ParameterValues& settings, const ModelPointer& /*model*/) {
        return make_triangle_method(variant, settings);
    };
    info.relative = {.road_samples = 1, .unrelated_distance = 1};
    return info;
}

}  // namespace

MethodInfo std_info() {
    return completed(
        {.name = "std",
         .title = "STD",
         .summary = "Triangles of keypoints at the edges of planes vote for places, and the "
                    "planes' overlap verifies them.",
         .citation = "C. Yuan, J. Lin, Z. Zou, X. Hong and F. Zhang, “STD: Stable Triangle "
                     "Descriptor for 3D place recognition”, ICRA 2023. arXiv:2209.12435.",
         .parameters =
             kStd.with({&kStdConnection, &kStdDepth, &kStdPixelPoints, &kStdCountTolerance}),
         .auto_choices = std_choices},
        Variant::std, kStd);
}

MethodInfo btc_info() {
    return completed(
        {.name = "btc",
         .title = "BTC",
         .summary = "STD's triangles, of keypoints that stand on the largest plane and carry a "
                    "binary code of their heights.",
         .citation = "C. Yuan, J. Lin, Z. Liu, H. Wei, X. Hong and F. Zhang, “BTC: A Binary and "
                     "Triangle Combined Descriptor "
                     "for 3-D Place Recognition”, IEEE Transactions on Robotics 40, 2024.",
         .parameters = kBtc.with({&kBtcMergeNormals, &kBtcMergeGap, &kBtcOnGround, &kBtcPlanes,
                                  &kBtcLowest, &kBtcHighest, &kBtcLayer, &kBtcPixelLayers,
                                  &kBtcLineFilter, &kBtcSimilarity}),
         .auto_choices = btc_choices},
        Variant::btc, kBtc);
}

}  // namespace loopscope::triangles
