#include "core/export/system_settings.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/export/submap_settings.h"
#include "core/methods/scan_context/context.h"
#include "core/methods/scan_context/parameters.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/project/deployment.h"
#include "core/project/placement.h"

namespace loopscope {
namespace {

using TextLines = std::vector<std::string>;

std::vector<std::string> scan_context_warnings(const SlamSystem& system,
                                               const ResolvedConfig& config) {
    const ParameterValues& values = config.values;
    FixedValues fixed_there = {
        {&kGroundRemoval, "none"},  {&kLevelling, "none"}, {&kCropHeight, 0.0},
        {&kThinningFilter, "none"}, {&kImitate, false},    {&kGateOverlap, 0.0},
        {&kGateOffset, 0.0},        {&kGateOdometry, 0.0}, {&kGateAgreement, 0},
        {&kFuture, false},          {&kThinning, 0.0},     {&kRefineMethod, "icp"}};
    if (values[kRefine]) fixed_there.emplace_back(&kRefineStart, "identity");
    std::vector<std::string> warnings = without_counterpart(fixed_there, values, system.title);
    if (values[kExclude] > 0)
        warnings.push_back(
            fmt::format("{} has no counterpart in {}, which counts keyframes. NUM_EXCLUDE_RECENT "
                        "is the nearest to it.",
                        kExclude.name, system.title));
    if (values[scan_context::kVoxel] == 0)
        warnings.push_back(
            fmt::format("{}=0 has no counterpart in {}, which always thins its scans. The finest "
                        "voxel that it can take is written.",
                        scan_context::kVoxel.name, system.title));
    if (!values[kRefine] || values[kGateFitness] == 0)
        warnings.push_back(
            fmt::format("{} also checks each loop by ICP, which was not run here. Its own fitness "
                        "limit is left as it is.",
                        system.title));
    if (!warnings.empty())
        warnings.push_back(fmt::format(
            "To tune as it runs, start from --preset {0} --protocol {0}.", system.name));
    return warnings;
}

TextLines header_constants(const ParameterValues& values) {
    const int by_travel =
        values[kSpacing] > 0 ? static_cast<int>(std::ceil(values[kExclude] / values[kSpacing])) : 0;
    return {
        fmt::format("const double LIDAR_HEIGHT = {:.6g};",
                    scan_context::lift_m(values[kSensorHeight])),
        fmt::format("const int PC_NUM_RING = {};", values[scan_context::kRings]),
        fmt::format("const int PC_NUM_SECTOR = {};", values[scan_context::kSectors]),
        fmt::format("const int NUM_EXCLUDE_RECENT = {};",
                    std::max({values[kExcludeKeyframes], by_travel, 1})),
        fmt::format("const int NUM_CANDIDATES_FROM_TREE = {};", values[scan_context::kCandidates]),
        fmt::format("const double SEARCH_RATIO = {};", values[scan_context::kSearchRatio]),
        fmt::format("const int TREE_MAKING_PERIOD_ = {};", values[kRefresh])};
}

std::string indented(const TextLines& lines, std::string_view margin) {
    std::string text;
    for (const std::string& line : lines) text += fmt::format("{}{}\n", margin, line);
    return text;
}

void write_scan_context_settings(const SlamSystem& system, const ResolvedConfig& config,
                                 const TextLines& notes, SystemSettings& settings) {
    const ParameterValues& values = config.values;
    const double limit =
        std::nextafter(settings.threshold, HUGE_VAL);  // they accept only distances below theirs
    const std::string threshold_text = fmt::format("{:.7f}", std::ceil(limit * 1e7 + 1e-3) / 1e7);
    const double voxel_m =
        std::max(values[scan_context::kVoxel], 0.1);  // under this, PCL's voxel indices overflow
    const double turn_deg = values[kTurn] > 0 ? values[kTurn] : 360;
    const bool gates_fitness = values[kRefine] && values[kGateFitness] > 0;
    TextLines header = header_constants(values);
    settings.warnings = scan_context_warnings(system, config);
    if (system.name == "sc-lio-sam") {
        header.push_back(
            fmt::format("const double PC_MAX_RADIUS = {};", values[scan_context::kRange]));
        header.push_back(fmt::format("const double SC_DIST_THRES = {};", threshold_text));
        settings.text =
            indented(notes, "# ") +
            fmt::format(
                "\n# For params.yaml\nlio_sam:\n  surroundingkeyframeAddingDistThreshold: {:#g}\n  "
                "surroundingkeyframeAddingAngleThreshold: {:.4f}\n",
                values[kSpacing], to_radians(turn_deg));
        if (gates_fitness)
            settings.text +=
                fmt::format("  historyKeyframeFitnessScore: {:#g}\n", values[kGateFitness]);
        settings.text +=
            "\n# These need a rebuild. In Scancontext.h:\n" + indented(header, "#   ") +
            fmt::format("# In the mapping node:\n#   const float kSCFilterSize = {};\n", voxel_m);
        return;
    }
    settings.text = "<launch>\n  <!--\n" + indented(notes, "    ") + "  -->\n";
    for (const auto& [name, value] : std::vector<std::pair<std::string, std::string>>{
             {"sc_dist_thres", threshold_text},
             {"sc_max_radius", to_text(values[scan_context::kRange])},
             {"keyframe_meter_gap", to_text(values[kSpacing])},
             {"keyframe_deg_gap", to_text(turn_deg)}})
        settings.text +=
            fmt::format("  <param name=\"{}\" type=\"double\" value=\"{}\"/>\n", name, value);
    settings.text +=
        "\n  <!-- These need a rebuild. In Scancontext.h:\n" + indented(header, "    ") +
        fmt::format("  In the pose graph node:\n    float filter_size = {};\n", voxel_m);
    if (gates_fitness)
        settings.text +=
            fmt::format("    float loopFitnessScoreThreshold = {};\n", values[kGateFitness]);
    settings.text += "  -->\n</launch>\n";
}

}  // namespace

std::vector<std::string> without_counterpart(const FixedValues& fixed_there,
                                             const ParameterValues& values,
                                             const std::string& system) {
    std::vector<std::string> warnings;
    for (const auto& [parameter, there] : fixed_there) {
        if (values.holds(parameter->only_if) && values.value(*parameter) != there)
            warnings.push_back(fmt::format(
                "{}={} has no counterpart in {}, which runs as with {}, so the threshold may not "
                "carry over.",
                parameter->name, to_text(values.value(*parameter)), system, to_text(there)));
    }
    return warnings;
}

bool runs_method_of(const SlamSystem& system, const ResolvedConfig& config) {
    return system.method == config.method->name;
}

SystemSettings settings_for(const SlamSystem& system, Result result) {
    result.config.values.set(kAcceptScore, "raw");
    const ResolvedConfig& config = result.config;
    const double threshold = raw_threshold_of(result, threshold_of(result));
    if (!runs_method_of(system, config))
        throw UsageError(fmt::format(
            "{} runs {}, so {} has no counterpart there. Use {} {}, or the Detector library.",
            system.title, find_method(system.method).title, config.method->title,
            system.name == system.method ? "--method" : "--preset", system.name));
    SystemSettings settings{.threshold = threshold,
                            .summary = describe_deployment(result, threshold)};
    const TextLines notes = {settings.summary,
                             fmt::format("{} takes only a raw threshold. {}", system.title,
                                         describe_raw_risk(result, threshold))};
    if (config.method->works_on_submaps) {
        write_submap_settings(config, indented(notes, "# "), settings);
    } else {
        write_scan_context_settings(system, config, notes, settings);
    }
    settings.warnings.insert(settings.warnings.begin(), notes.back());
    if (breaks_goal(result, threshold))
        settings.warnings.insert(settings.warnings.begin(), settings.summary);
    return settings;
}

}  // namespace loopscope
