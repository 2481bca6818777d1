#include "core/config/presets.h"

#include <fmt/format.h>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/training_parameters.h"
#include "core/evaluation/gates.h"
#include "core/methods/scan_context/parameters.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

constexpr double kIndoorReachM = 25;  // further out, only the corridor ahead is seen
constexpr double kSubmapReachM = 35;
constexpr double kMinFlatReachM = 5;
constexpr double kMinFlatHistoryM = 3;

// Scans count as thin or dense by their points over the square of their reach.
constexpr double kThinPointsPerM2 = 1.5;
constexpr double kDensePointsPerM2 = 5;

PresetChoices fitted_to(const MethodInfo& method, const ScanProfile& profile) {
    PresetChoices choices = choose_preprocessing(profile);
    choices.push_back({&kRefineVoxel, profile.reach_m > 20 ? 0.5 : 0.2,
                       "keeps verification of a whole drive quick"});
    choices.push_back({&kRefineMethod, "fast-gicp", "it is the fastest"});
    choices.push_back({&kRefineIterations, 30, "the methods' poses are already near"});
    if (method.auto_threshold)
        choices.push_back({method.threshold, threshold_for(*method.auto_threshold, profile),
                           "suits scans of this density"});
    overrule(choices, method.auto_choices(profile));
    return choices;
}

/// One sweep of a 2-D LiDAR shows a few walls, so every method gets submaps. They are short, since
/// a long one holds the rooms that were passed, which a revisit in reverse has yet to see.
PresetChoices flat_scans(const MethodInfo& method, const DriveFacts& facts) {
    ScanProfile profile = facts.profile;
    profile.reach_m = std::clamp(profile.reach_m, kMinFlatReachM, kSubmapReachM);
    PresetChoices choices = fitted_to(method, profile);
    overrule(choices,
             {{&kRefineVoxel, std::max(std::round(profile.reach_m) / 100, kRefineVoxel.min),
               "walls are thin lines"},
              {&kRefineReach, std::round(profile.reach_m / 2) / 10, "the next wall is near"}});
    if (facts.can_accumulate)
        overrule(
            choices,
            {{&kImitate, true, "one scan of a 2-D LiDAR says little"},
             {&kImitateRange, std::round(1.4 * profile.reach_m), "further out, few rays return"},
             {&kImitateHistory, std::max(kMinFlatHistoryM, std::round(profile.reach_m / 5)),
              "a longer submap depends on the way that the robot came"},
             {&kImitateTurn, 15.0, "robots turn on the spot"}});
    return choices;
}

PresetChoices indoor(const MethodInfo& method, const DriveFacts& facts) {
    if (facts.profile.is_flat) return flat_scans(method, facts);
    ScanProfile profile = facts.profile;
    profile.reach_m = std::min(profile.reach_m, kIndoorReachM);
    PresetChoices choices = fitted_to(method, profile);
    const bool has_ceiling = profile.ceiling_m > 0;
    overrule(choices,
             {{&kCropHeight,
               has_ceiling ? std::min(std::round(10 * profile.ceiling_m - 4) / 10, kCropHeight.max)
                           : 2.4,
               has_ceiling ? fmt::format("the ceiling is {:.1f} m high", profile.ceiling_m)
                           : "most ceilings are higher"},
              {&kRefineVoxel, 0.15, "rooms have fine detail"},
              {&kRefineReach, 0.5, "the next wall is near"}});
    if (profile.has_ground)
        overrule(choices, {{&kGroundRemoval, "height", "floors are flat"},
                           {&kGroundCut, 0.25, "keeps low furniture"}});
    return choices;
}

PresetChoices narrow_view(const MethodInfo& method, const DriveFacts& facts) {
    if (facts.profile.is_flat) return flat_scans(method, facts);
    ScanProfile profile = facts.profile;
    if (facts.can_accumulate) profile.reach_m = std::min(profile.reach_m, kSubmapReachM);
    PresetChoices choices = fitted_to(method, profile);
    overrule(choices,
             {{&kImitate, true, "accumulates narrow scans into all-round submaps"},
              {&kImitateRange, std::max(std::round(1.1 * profile.reach_m), kImitateRange.min),
               "further out, only the road ahead is seen"}});
    if (!facts.can_accumulate)
        std::erase_if(choices, [](const PresetChoice& choice) {
            return choice.parameter->stage == Stage::read;
        });
    return choices;
}

/// A few metres of scans fill in what one has missed; more would smear it.
PresetChoices filled_in(const MethodInfo& method, const ScanProfile& profile) {
    PresetChoices choices = fitted_to(method, profile);
    overrule(
        choices,
        {{&kImitate, true, "one scan shows too little of a confined place"},
         {&kImitateRange,
          std::clamp(std::round(1.1 * profile.reach_m), kImitateRange.min, kImitateRange.max),
          fmt::format("structure reaches {:.0f} m", profile.reach_m)},
         {&kImitateHistory, history_to_fill_m(profile),
          fmt::format("{:.0f} % of a scan's cells hold only one point", 100 * profile.unseen)}});
    return choices;
}

/// These are the submaps under `auto.roof_rule`, on which stored thresholds depend.
PresetChoices sparse_under_roof(const MethodInfo& method, const DriveFacts& facts) {
    ScanProfile profile = facts.profile;
    profile.reach_m = std::min(2 * profile.reach_m, kImitateRange.max / 1.1);
    PresetChoices choices = fitted_to(method, profile);
    overrule(choices,
             {{&kImitate, true, "the scans are sparse, and under a roof"},
              {&kImitateRange, std::max(std::round(1.1 * profile.reach_m), kImitateRange.min),
               "submaps show twice as far"},
              {&kImitateHistory, std::round(facts.profile.reach_m / 4),
               "a quarter of one scan's reach"}});
    return choices;
}

PresetChoices fitted(const MethodInfo& method, const DriveFacts& facts) {
    const ScanProfile& profile = facts.profile;
    if (profile.is_flat) return flat_scans(method, facts);
    if (!method.gains_by_submaps || !facts.can_accumulate || facts.has_images)
        return fitted_to(method, profile);
    if (profile.is_narrow()) return narrow_view(method, facts);
    if (method.works_on_submaps) return fitted_to(method, profile);  // It chooses its own.
    if (profile.by_roof_rule)
        return profile.is_sparse_under_roof() ? sparse_under_roof(method, facts)
                                              : fitted_to(method, profile);
    return history_to_fill_m(profile) > 0 ? filled_in(method, profile) : fitted_to(method, profile);
}

PresetChoices published(const MethodInfo& method, const DriveFacts& facts) {
    PresetChoices choices = method.paper_choices;
    if (method.works_on_submaps && !facts.profile.may_accumulate)
        std::erase_if(choices,
                      [](const PresetChoice& choice) { return choice.parameter == &kImitate; });
    if (!method.has_trainer()) return choices;
    const std::string reason = "as the authors train";
    choices.insert(choices.end(), {{&training::kStart, "scratch", reason},
                                   {&training::kWidth, 64, reason},
                                   {&training::kPadding, "zero", reason},
                                   {&training::kRate, 1e-5, reason},
                                   {&training::kPositive, 1.5, reason},
                                   {&training::kNegative, 2.0, reason},
                                   {&training::kShift, 0.0, reason},
                                   {&training::kAugment, false, reason},
                                   {&training::kYawWeight, 1.0, reason},
                                   {&training::kMargins, "absolute", reason}});
    return choices;
}

PresetChoices as_in_ring(const MethodInfo& method, const DriveFacts& facts) {
    const std::string reason = "as in the RING paper";
    PresetChoices choices = published(method, facts);
    overrule(choices, {{&scan_context::kRings, 120, reason},
                       {&scan_context::kSectors, 120, reason},
                       {&scan_context::kCandidates, 50, reason}});
    return choices;
}

PresetChoices as_deployed(const std::string& system, double voxel_m, double threshold) {
    const std::string reason = "as in " + system;
    return {{&kGroundRemoval, "none", reason},
            {&scan_context::kVoxel, voxel_m, reason},
            {&scan_context::kCandidates, 3, reason},
            {&scan_context::kSearchRatio, 0.1, reason},
            {&scan_context::kThreshold, threshold, reason},
            {&kRefineStart, "identity", reason},
            {&kRefineReach, 150.0, reason},
            {&kRefineIterations, 100, reason},
            {&kGateFitness, 0.3, reason},
            {&kAcceptScore, "raw", system + " has no other score"}};
}

}  // namespace

double history_to_fill_m(const ScanProfile& profile) {
    constexpr double kShortestM = 1;  // A shorter submap would hold only its own scan.
    const double history_m = std::round(profile.need_of_scans() * profile.reach_m / 2) / 2;
    return history_m < kShortestM ? 0 : history_m;
}

double threshold_for(const AutoThreshold& thresholds, const ScanProfile& profile) {
    const double density =
        static_cast<double>(profile.points) / std::max(profile.reach_m * profile.reach_m, 1.0);
    const double share =
        std::log(std::clamp(density, kThinPointsPerM2, kDensePointsPerM2) / kThinPointsPerM2) /
        std::log(kDensePointsPerM2 / kThinPointsPerM2);
    return std::round(1e4 * std::lerp(thresholds.thin, thresholds.dense, share)) / 1e4;
}

void overrule(PresetChoices& choices, PresetChoices later) {
    for (PresetChoice& choice : later) {
        std::erase_if(choices,
                      [&](const auto& earlier) { return earlier.parameter == choice.parameter; });
        choices.push_back(std::move(choice));
    }
}

const std::vector<Preset>& all_presets() {
    static const std::vector<Preset> kPresets = {
        {"auto", "Fits the parameters to these scans.", "", fitted, true},
        {"paper", "The published parameters.", "", published},
        {"indoor", "For rooms and corridors: crops the ceiling, and takes the floor to be flat.",
         "", indoor, true},
        {"narrow-view", "For solid-state sensors: accumulates submaps by the odometry.", "",
         narrow_view, true},
        {"sc-lio-sam", "Scores as SC-LIO-SAM does, so that a threshold means the same.",
         "scan-context",
         [](const MethodInfo&, const DriveFacts&) { return as_deployed("SC-LIO-SAM", 0.5, 0.3); }},
        {"sc-a-loam", "Scores as SC-A-LOAM does, so that a threshold means the same.",
         "scan-context",
         [](const MethodInfo&, const DriveFacts&) { return as_deployed("SC-A-LOAM", 0.4, 0.2); }},
        {"sc-50", "RING's setting of Scan Context: 120 × 120 cells and 50 candidates.",
         "scan-context", as_in_ring},
    };
    return kPresets;
}

const Preset& find_preset(std::string_view name) {
    std::vector<std::string> names;
    for (const Preset& preset : all_presets()) {
        if (preset.name == lower_case(trim(name))) return preset;
        names.push_back(preset.name);
    }
    throw UsageError(
        fmt::format("There is no preset {}. The presets are: {}.", excerpt(name), join(names)));
}

}  // namespace loopscope
