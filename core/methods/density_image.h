#pragma once

#include "core/methods/top_view.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// The grid of a BV image, at most 640 cells across. Its size is even, so that cell edges and voxel
/// edges coincide.
TopView density_grid(double range_m, double cell_m);

/// The BV image of BVMatch's equation 1, in grey levels 0 … 255.
Image density_image(const PreparedScan& scan, const TopView& grid);

/// The `auto` preset's range and cell size for that image.
PresetChoices density_grid_choices(const Parameter<double>& range, const Parameter<double>& cell,
                                   const ScanProfile& profile);

}  // namespace loopscope
