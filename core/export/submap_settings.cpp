#include "core/export/submap_settings.h"

#include <fmt/format.h>

#include "core/evaluation/gates.h"
#include "core/evaluation/protocol.h"
#include "core/methods/map_closures/parameters.h"
#include "core/methods/triangles/parameters.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

using Entries = std::vector<std::pair<const char*, Value>>;

/// ROS and OpenCV take a number with no point for a whole one.
std::string yaml_lines(const Entries& entries) {
    std::string text;
    for (const auto& [name, value] : entries) {
        std::string number = std::holds_alternative<double>(value)
                                 ? fmt::format("{:.6f}", std::get<double>(value))
                                 : to_text(value);
        while (number.ends_with('0') && number.find('.') < number.size() - 2) number.pop_back();
        text += fmt::format("{}: {}\n", name, number);
    }
    return text;
}

Entries triangle_entries(const triangles::SharedParameters& own, const ParameterValues& values,
                         double threshold) {
    return {{"voxel_size", values[own.voxel]},
            {"voxel_init_num", values[own.voxel_points]},
            {"plane_detection_thre", values[own.flatness]},
            {"proj_image_resolution", values[own.pixel]},
            {"descriptor_near_num", values[own.neighbours]},
            {"descriptor_min_len", values[own.min_side]},
            {"descriptor_max_len", values[own.max_side]},
            {"candidate_num", values[own.candidates]},
            {"rough_dis_threshold", values[own.side_tolerance]},
            {"normal_threshold", values[own.normal_tolerance]},
            {"dis_threshold", values[own.plane_gap]},
            // They accept only an overlap above theirs.
            {"icp_threshold", std::max(1 - threshold - 1e-6, 0.0)}};
}

std::string std_text(const ParameterValues& values, double threshold) {
    using namespace triangles;
    return yaml_lines(triangle_entries(kStd, values, threshold)) +
           yaml_lines(
               {{"ds_size", values[kImitate] ? lidar_voxel_m(values) : values[kStd.thinning]},
                {"maximum_corner_num", values[kStd.keypoints]},
                {"plane_merge_normal_thre", values[kStdConnection]},
                {"proj_dis_min", 0.0},
                {"proj_dis_max", values[kStdDepth]},
                {"corner_thre", values[kStdPixelPoints]},
                {"non_max_suppression_radius", values[kStd.suppression]},
                {"std_side_resolution", values[kStd.side_step]},
                {"vertex_diff_threshold", values[kStdCountTolerance]}});
}

std::string btc_text(const ParameterValues& values, double threshold) {
    using namespace triangles;
    return yaml_lines(triangle_entries(kBtc, values, threshold)) +
           yaml_lines({{"useful_corner_num", values[kBtc.keypoints]},
                       {"plane_merge_normal_thre", values[kBtcMergeNormals]},
                       {"plane_merge_dis_thre", values[kBtcMergeGap]},
                       {"proj_plane_num", values[kBtcOnGround] ? 1 : values[kBtcPlanes]},
                       {"proj_image_high_inc", values[kBtcLayer]},
                       {"proj_dis_min", values[kBtcLowest]},
                       {"proj_dis_max",
                        std::min(values[kBtcHighest], values[kBtcLowest] + 64 * values[kBtcLayer])},
                       {"summary_min_thre", values[kBtcPixelLayers]},
                       {"line_filter_enable", values[kBtcLineFilter] ? 1 : 0},
                       {"max_constrait_dis", values[kBtc.suppression]},
                       {"triangle_resolution", values[kBtc.side_step]},
                       {"similarity_threshold", values[kBtcSimilarity]}});
}

/// These two count the user's own scans, whose rate is not known here.
std::string frame_lines(const ParameterValues& values, bool is_std) {
    const double history_m = values[kImitate] ? values[kImitateHistory] : 0;
    const int frames = std::max(1, static_cast<int>(std::lround(history_m)));
    const int skipped = static_cast<int>(std::ceil(values[kExclude] / frames));
    return fmt::format(
               "\n# Submaps of {:g} m were tried, and the last {:g} m were skipped. What follows "
               "is for a scan each metre.\n",
               history_m, values[kExclude]) +
           (is_std ? yaml_lines({{"sub_frame_num", frames}}) : "") +
           yaml_lines({{"skip_near_num", skipped}});
}

std::string map_closures_text(const ParameterValues& values, double threshold) {
    using namespace map_closures;
    // They accept only more inliers than theirs.
    const double fewest =
        std::ceil(kEnoughInliers / std::max(threshold, 1e-3) - kEnoughInliers - 1e-9);
    return yaml_lines({{"density_map_resolution", values[kCell]},
                       {"density_threshold", values[kDensity]},
                       {"hamming_distance_threshold", values[kHamming]},
                       {"inliers_threshold", std::max(static_cast<int>(fewest) - 1, 0)}}) +
           fmt::format(
               "\n# These need a rebuild. In MapClosures.cpp:\n#   nfeatures = {}\n#   "
               "fast_threshold = {}\n#   self_similarity_threshold = {}\n",
               values[kFeatures], values[kFastThreshold], values[kSelfSimilarity]);
}

}  // namespace

void write_submap_settings(const ResolvedConfig& config, const std::string& comments,
                           SystemSettings& settings) {
    const ParameterValues& values = config.values;
    FixedValues fixed_there = {
        {&kGroundRemoval, "none"}, {&kCropHeight, 0.0}, {&kThinningFilter, "none"}};
    for (const ParameterSpec* gate : kGateParameters)
        fixed_there.emplace_back(gate, gate->default_value);
    if (config.method->threshold == &triangles::kStd.threshold) {
        settings.text =
            comments + "\n" + std_text(values, settings.threshold) + frame_lines(values, true);
        fixed_there.insert(fixed_there.end(),
                           {{&kImitateRepeats, true}, {&triangles::kStd.offset.is_on, false}});
    } else if (config.method->threshold == &triangles::kBtc.threshold) {
        settings.text = "%YAML:1.0\n" + comments + "\n" + btc_text(values, settings.threshold) +
                        frame_lines(values, false);
        fixed_there.insert(fixed_there.end(), {{&triangles::kBtcOnGround, false},
                                               {&triangles::kBtc.offset.is_on, false}});
    } else {
        settings.text = comments + "\n" + map_closures_text(values, settings.threshold);
        fixed_there.emplace_back(&map_closures::kOffset.is_on, false);
    }
    settings.warnings = without_counterpart(fixed_there, values, config.method->title);
    settings.warnings.push_back(
        fmt::format("The authors' {} makes its own submaps, and differs in the details that the "
                    "manual lists. Check the threshold there.",
                    config.method->title));
}

}  // namespace loopscope
