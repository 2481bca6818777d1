#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/lab/lab.h"

namespace loopscope::lab {

/// One method's readings at each of a list of settings.
struct Series {
    std::string label;
    DistanceBaselines baselines;
    std::vector<Reading> readings;
};

/// Readings along one disturbance, or over a square of x and y offsets with y running fastest. All
/// else stays as in the state.
struct Invariance {
    ParameterList varied;
    std::vector<double> steps;  // along each of those
    std::vector<Series> series;
    bool is_cast = false;

    /// The values of `varied` at a reading.
    std::vector<double> values_at(std::size_t reading) const;
    std::string csv() const;
};

/// `count` even steps; by default over the disturbance's whole range, or out to the state's span.
std::vector<double> sweep_steps(const State& state, int count, std::optional<double> from = {},
                                std::optional<double> to = {});

Invariance sweep(Lab& lab, const State& state, std::vector<double> steps, Job& job);
Invariance map_offsets(Lab& lab, const State& state, int count, Job& job);

constexpr int kSweepSteps = 49;
constexpr int kOffsetSteps = 17;

/// A map of offsets as images of the distance, the position error and the yaw error. The threshold
/// and the distance to other places are outlined on the first.
std::array<TraceImage, 3> offset_images(const Invariance& offsets, const Series& series);

/// The values at the tops of those images' colour maps; NaN where the image sets its own.
std::array<double, 3> offset_ceilings(const Series& series);

}  // namespace loopscope::lab
