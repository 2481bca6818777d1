#include "core/methods/density_image.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

TopView density_grid(double range_m, double cell_m) {
    constexpr int kLargestImagePx = 640;
    const int half =
        std::clamp(static_cast<int>(std::ceil(range_m / cell_m - 1e-9)), 8, kLargestImagePx / 2);
    return {2 * half, static_cast<float>(half * cell_m)};
}

Image density_image(const PreparedScan& scan, const TopView& grid) {
    const Image counts = grid.rasterise(voxel_filter(scan.structure(), grid.cell_m()),
                                        [](float& cell, const Point&) { cell += 1; });
    // Over occupied cells only, or in open country the percentile would be 0.
    std::vector<float> occupied;
    std::remove_copy(counts.data(), counts.data() + counts.size(), std::back_inserter(occupied),
                     0.0F);
    const float full = std::max(quantile(std::move(occupied), 0.99), 1.0F);
    return counts.min(full) * (255 / full);
}

PresetChoices density_grid_choices(const Parameter<double>& range, const Parameter<double>& cell,
                                   const ScanProfile& profile) {
    const std::string reach = fmt::format("structure reaches {:.0f} m", profile.reach_m);
    const double range_m = std::clamp(std::round(1.1 * profile.reach_m), range.min, 90.0);
    return {{&range, range_m, reach},
            {&cell,
             range_m < 12    ? 0.1
             : range_m < 22  ? 0.2
             : range_m <= 60 ? 0.4
                             : 0.6,
             reach}};
}

}  // namespace loopscope
