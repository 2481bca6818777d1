#pragma once

#include "core/registration/fit_quality.h"
#include "core/registration/gicp.h"

namespace loopscope {

/// The space that a 2-D LiDAR's rays cross, from its place up to the nearest structure in each
/// direction, and the walls that it saw.
class FreeSpace {
public:
    /// Both are made of one flat scan.
    FreeSpace(const Structure& structure, const GicpCloud& cloud);

    /// Of each scan's walls that the other's rays could have hit, the share that they passed
    /// through.
    double conflicts_with(const FreeSpace& other, const Pose& T_own_other) const;

    std::size_t bytes() const;

private:
    /// Counts the wall points that lie in view, and then those of them in free space.
    Eigen::Array2d count_crossed(const Cloud& walls) const;

    std::vector<float> clear_m_;  // This is infinite in a direction with no return.
    Cloud walls_;
};

}  // namespace loopscope
