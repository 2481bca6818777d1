#pragma once

#include "core/methods/method.h"

namespace loopscope {

// Mo and Sattar's fusion of a structure and an intensity signature. Comparison::parts holds their
// two distances.

constexpr std::size_t kStructure = 0;
constexpr std::size_t kIntensity = 1;

struct FusionParameters {
    explicit FusionParameters(const std::string& method, const Condition& only_if = {});
    FusionParameters(const FusionParameters&) = delete;  // the weight points at the channels

    Parameter<std::string> metric;
    Parameter<std::string> channels;
    Parameter<double> weight;

    std::vector<std::string> part_names(const ParameterValues& settings) const;

    /// What scans without intensity cost under these settings, to end a sentence; empty if nothing.
    std::string loss_without_intensity(const ParameterValues& settings) const;
};

class Fusion {
public:
    Fusion(const FusionParameters& parameters, const ParameterValues& settings);

    /// Takes the dot products of signatures of length 1. With no other pairs to standardise by, the
    /// fused distance is the weighted mean of the two.
    Comparison compare(float structure_dot, float intensity_dot, double yaw_deg,
                       Trace* trace) const;

    /// Equation 1: w_s · N(D_s) + N(D_i), where N standardises over the query's row.
    Comparison in_row(Comparison pair, const ComparedQuery& row, Trace* trace) const;

private:
    Comparison scored(Comparison pair, double fused) const;

    bool is_euclidean_;
    std::optional<std::size_t> only_part_;
    double weight_;
};

/// 1 where a cell's mean intensity is over the whole scan's.
inline Image intensity_bits(const Image& sums, const Image& counts, float mean_intensity) {
    return (sums > counts * mean_intensity).cast<float>();
}

/// It has no axes yet.
TraceImage bits_image(const Image& bits, bool has_intensity);

/// Scaled to length 1, unless it is all zero.
inline Image unit_length(const Image& signature) {
    return signature / std::max(signature.matrix().norm(), 1e-20F);
}

}  // namespace loopscope
