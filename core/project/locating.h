#pragma once

#include "core/project/project.h"
#include "core/study/map_locator.h"

namespace loopscope {

struct LocatedScan {
    Location location;
    Cloud structure;                    // This is the scan without its ground, in its own frame.
    std::vector<Cloud> map_structures;  // These are of the map's scan at each place, likewise.
    std::vector<Pose> map_poses;
    std::string map;  // This says what it was looked for in.
    std::vector<std::string> warnings;
};

/// Finds the scan that is the project's drive in the project's maps. A map drive with no reference
/// poses has its loops closed first, and gives the frame of its corrected trajectory.
LocatedScan locate_scan(const Project& project, Job& job);

/// "1,204 virtual scans of map.pcd, for 100 m of range, …", or "390 scans of my-drive".
std::string describe_map(const Drive& map);

}  // namespace loopscope
