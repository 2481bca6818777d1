#include "core/methods/bvmatch/features.h"

#include <algorithm>
#include <cmath>

#include "core/methods/bvmatch/feature_trace.h"
#include "core/methods/bvmatch/parameters.h"
#include "core/methods/density_image.h"

namespace loopscope::bvmatch {
namespace {

constexpr float kByteScale = 512;  // values of a unit descriptor seldom reach a half

LogGaborDesign filters_of(const ParameterValues& settings) {
    return {.scales = settings[kScales],
            .orientations = settings[kOrientations] * (settings[kHalfSteps] ? 2 : 1)};
}

}  // namespace

Image Features::folded(float sign) const {
    constexpr int kSquares = kSquaresASide * kSquaresASide;
    const Eigen::Index bins = descriptors.cols() / kSquares;
    Image halves(descriptors.rows(), descriptors.cols() / 2);
    for (Eigen::Index k = 0; k < halves.rows(); ++k) {
        for (Eigen::Index square = 0; square < kSquares / 2; ++square) {
            const std::uint8_t* first = &descriptors(k, square * bins);
            const std::uint8_t* opposite = &descriptors(k, (kSquares - 1 - square) * bins);
            for (Eigen::Index bin = 0; bin < bins; ++bin) {
                halves(k, square * bins + bin) =
                    (static_cast<float>(first[bin]) + sign * static_cast<float>(opposite[bin])) /
                    kByteScale;
            }
        }
    }
    return halves;
}

Image Features::turn_free() const {
    const Image sums = folded(1);
    return sums.colwise() / sums.square().rowwise().sum().sqrt().max(1e-6F).eval();
}

FeatureExtractor::FeatureExtractor(const ParameterValues& settings)
    : grid_(density_grid(settings[kRange], settings[kCell])),
      design_{settings[kPatch], settings[kOrientations], settings[kWeighted]},
      bank_(grid_.size, filters_of(settings)),
      fast_threshold_(settings[kFastThreshold]),
      most_keypoints_(settings[kKeypoints]),
      least_response_(static_cast<float>(settings[kLeastResponse])) {}

Features FeatureExtractor::extract(const PreparedScan& scan, Trace* trace) const {
    Intermediates steps{.density = density_image(scan, grid_)};
    steps.keypoints = fast_corners(steps.density, fast_threshold_, most_keypoints_);
    steps.amplitudes = bank_.amplitudes(steps.density);
    steps.map = maximum_index_map(steps.amplitudes, least_response_);
    steps.orientations = dominant_orientations(steps.map, steps.keypoints, design_);
    steps.descriptors = describe_keypoints(steps.map, steps.keypoints, steps.orientations, design_);

    Features features{.descriptors =
                          (steps.descriptors * kByteScale + 0.5F).min(255.0F).cast<std::uint8_t>()};
    for (const Corner& keypoint : steps.keypoints) {
        features.places.emplace_back(grid_.centre_of(keypoint.row),
                                     grid_.centre_of(keypoint.column));
    }
    if (trace != nullptr) show_features(std::move(steps), features.places, grid_, design_, *trace);
    return features;
}

}  // namespace loopscope::bvmatch
