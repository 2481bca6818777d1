#pragma once

#include "core/mapping/passes.h"
#include "core/mapping/walls.h"
#include "core/study/correction.h"

namespace loopscope {

/// How well a map agrees with itself under one trajectory.
struct MapMeasures {
    std::optional<double> wall_thickness_m;
    PassAgreement passes;

    /// Says what is clearly worse here than it was. The text is empty if nothing is.
    std::string worse_than(const MapMeasures& earlier) const;
};

/// The map's own evidence of whether it is right. It needs no ground truth.
struct MapQuality {
    std::optional<MapMeasures> before;  // This is under the odometry, if there is one.
    MapMeasures after;

    /// A heading, and then a row for each figure: its name, and its values before and after.
    std::vector<std::vector<std::string>> table() const;
};

/// As many points as the measures use.
constexpr std::size_t kPointsToMeasure = 600'000;

/// `correction` is that of the loops that are on. It is empty if the drive has only reference
/// poses, and the map is then measured under those.
MapQuality measure_map(const Study& study, const ResolvedConfig& config,
                       const std::vector<LoopEdge>& loops, const Correction& correction,
                       const MergedCloud& cloud, Job& job);

/// "scan 412", or with several sessions "scan 12 of session 2".
std::string name_of_joint_scan(const SessionLinks& sessions, int scan);

}  // namespace loopscope
