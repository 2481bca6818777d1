#include "core/methods/fusion.h"

#include <algorithm>
#include <cmath>

namespace loopscope {

/// A row that varies less than this is rounding noise, and tells no place from another.
constexpr double kLeastDeviation = 1e-6;

FusionParameters::FusionParameters(const std::string& method, const Condition& only_if)
    : metric({.name = method + ".metric",
              .label = "Metric",
              .stage = Stage::compare,
              .default_value = "euclidean",
              .choices = {"euclidean", "dot"},
              .help = "The distance between unit signatures: Euclidean as in the paper, or (1 − "
                      "their dot product) / 2 as in the authors' program."}),
      channels({.name = method + ".channels",
                .label = "Channels",
                .stage = Stage::rank,
                .default_value = "fused",
                .choices = {"fused", "structure", "intensity"},
                .only_if = only_if,
                .help = "Fused adds both distances, each standardised over the query's row; the "
                        "others take one as it is."}),
      weight({.name = method + ".structure_weight",
              .label = "Structure weight",
              .stage = Stage::rank,
              .default_value = 2.0,
              .min = 0,
              .max = 10,
              .only_if = {&channels, "fused"},
              .help = "The paper's w_s: how much structure counts, where intensity counts 1."}) {}

std::vector<std::string> FusionParameters::part_names(const ParameterValues& settings) const {
    if (!settings.holds(channels.only_if)) return {};
    return {"Structure", "Intensity"};
}

std::string FusionParameters::loss_without_intensity(const ParameterValues& settings) const {
    if (!settings.holds(channels.only_if) || settings[channels] == "structure") return "";
    return settings[channels] == "fused"
               ? "scores by structure alone"
               : "finds all places alike. Set " + channels.name + " to structure";
}

Fusion::Fusion(const FusionParameters& parameters, const ParameterValues& settings)
    : is_euclidean_(settings[parameters.metric] == "euclidean"),
      weight_(settings[parameters.weight]) {
    if (settings[parameters.channels] == "intensity") only_part_ = kIntensity;
    if (settings[parameters.channels] == "structure" ||
        !settings.holds(parameters.channels.only_if))
        only_part_ = kStructure;
}

Comparison Fusion::scored(Comparison pair, double fused) const {
    pair.distance = pair.rank_by = only_part_ ? pair.parts[*only_part_] : fused;
    return pair;
}

Comparison Fusion::compare(float structure_dot, float intensity_dot, double yaw_deg,
                           Trace* trace) const {
    const auto distance = [this](double dot) {
        const double half_apart = std::max(0.0, (1 - dot) / 2);
        return is_euclidean_ ? 2 * std::sqrt(half_apart) : half_apart;
    };
    const std::array parts = {distance(structure_dot), distance(intensity_dot)};
    if (trace != nullptr) {
        trace->values.push_back({{"By structure", ""}, parts[kStructure]});
        if (intensity_dot > 0) trace->values.push_back({{"By intensity", ""}, parts[kIntensity]});
    }
    return scored({.yaw_deg = yaw_deg, .parts = parts},
                  (weight_ * parts[kStructure] + parts[kIntensity]) / (weight_ + 1));
}

Comparison Fusion::in_row(Comparison pair, const ComparedQuery& row, Trace* trace) const {
    const auto standardised = [&](std::size_t part) {
        return row.deviation[part] > kLeastDeviation
                   ? (pair.parts[part] - row.mean[part]) / row.deviation[part]
                   : 0;
    };
    if (trace != nullptr && !only_part_) {
        trace->values.push_back({{"Structure in its row", "σ"}, standardised(kStructure)});
        trace->values.push_back({{"Intensity in its row", "σ"}, standardised(kIntensity)});
    }
    return scored(pair, weight_ * standardised(kStructure) + standardised(kIntensity));
}

TraceImage bits_image(const Image& bits, bool has_intensity) {
    return {.name = "Bright cells",
            .help =
                "1 where a cell's mean intensity is over the whole scan's, which a change of "
                "exposure leaves alone.",
            .pixels = bits,
            .value = {"bit", ""},
            .palette = Palette::grey,
            .note = has_intensity ? "" : "This scan has no intensity."};
}

}  // namespace loopscope
