#pragma once

#include "core/io/drives/drive.h"
#include "core/mapping/pair_registrar.h"
#include "core/mapping/session_links.h"

namespace loopscope {

/// Two drives' reference poses may each have their own origin. If the scans show that they do, this
/// returns the drive with its poses moved into the map's frame, and a warning that says so. It
/// returns the drive with only a warning if the scans bear out no frame at all.
///
/// The registrar takes joint numbers. `find_loops` gives the confirmed loops between the drives, by
/// their own numbers, and is called only if the poses are in doubt.
std::optional<Drive> drive_in_map_frame(Drive drive, const Drive& map,
                                        const ParameterValues& settings, PairRegistrar& registrar,
                                        const std::function<std::vector<GraphEdge>()>& find_loops,
                                        Job& job);

/// The same for more than two sessions, which may be tied to the first only through others. The
/// loops are the confirmed ones, with joint numbers.
std::vector<Drive> sessions_in_one_frame(std::vector<Drive> sessions, const SessionLinks& links,
                                         std::span<const GraphEdge> loops);

}  // namespace loopscope
