#include "core/preprocess/thinning.h"

#include <cmath>

#include "core/geometry/polar_points.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

/// Keeps the cheapest point of each cell. The cells are numbered as they are first met.
std::vector<std::uint8_t> all_but_cheapest(const std::vector<std::uint32_t>& cells,
                                           const std::vector<float>& costs) {
    std::vector<std::size_t> cheapest;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (cells[i] == cheapest.size()) cheapest.push_back(i);
        if (costs[i] < costs[cheapest[cells[i]]]) cheapest[cells[i]] = i;
    }
    std::vector<std::uint8_t> left_out(cells.size(), 1);
    for (const std::size_t i : cheapest) left_out[i] = 0;
    return left_out;
}

}  // namespace

std::vector<std::uint8_t> thinned_out(std::span<const Point> points,
                                      const ParameterValues& settings) {
    std::vector<float> costs(points.size());
    if (settings[kThinningFilter] == "cartesian") {
        for (std::size_t i = 0; i < points.size(); ++i) costs[i] = -points[i].z;
        return all_but_cheapest(
            number_cells(points, settings[kThinningCell], settings[kThinningCell] / 2), costs);
    }
    // In the upright plane through a point, its azimuth is its elevation.
    const PolarPoints from_above = to_polar(points);
    Cloud upright(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
        upright[i] = {from_above.range_m[i], points[i].z};
    PolarPoints from_beside = to_polar(upright);
    Cloud& angles_deg = upright;
    for (std::size_t i = 0; i < points.size(); ++i)
        angles_deg[i] = {360 * from_above.turn[i], 360 * from_beside.turn[i]};
    return all_but_cheapest(number_cells(angles_deg, settings[kThinningAngle], 1),
                            from_beside.range_m);
}

}  // namespace loopscope
