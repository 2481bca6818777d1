#pragma once

#include "core/base/parameter.h"
#include "core/imaging/image.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope::disco {

constexpr int kRings = 40;
constexpr int kPaperSectors = 120;

/// The rows of a range image span this angle above and below the horizon.
constexpr float kMaxElevationDeg = 20;

enum class InputKind { occupancy, density, height, range };

/// Parses a choice of `disco.input`.
InputKind input_kind(std::string_view name);
int channels_of(InputKind kind);

/// The structure, with heights from the ground. For density it is thinned, so that counts do not
/// follow the number of beams.
Cloud standing_points(const PreparedScan& scan, double sensor_height_m, InputKind kind);

struct InputGrid {
    InputKind kind = InputKind::occupancy;
    float range_m = 0;
    float ceiling_m = 0;
    int sectors = kPaperSectors;
    float sensor_height_m = 0;  // A range image is seen from here.

    /// A row for each cell, ring by ring, and a column for each channel. A range image has
    /// elevations in place of the rings.
    Image rasterise(std::span<const Point> standing) const;
};

/// The grid that the `disco.*` parameters describe.
InputGrid input_grid(const ParameterValues& settings);

/// One channel, or any other column of cells, as an image of rings and sectors.
inline Image as_polar_image(const Eigen::ArrayXf& cells) {
    return cells.reshaped<Eigen::RowMajor>(kRings, cells.size() / kRings);
}

}  // namespace loopscope::disco
