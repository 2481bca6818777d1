#pragma once

#include "core/study/correction.h"

namespace loopscope {

/// By the file's ending, .g2o gives the whole graph over the odometry, and any other a CSV of the
/// loops that were found. Throws InputError for a graph of two drives that no loop joins.
std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const GraphLoops& loops, Job& job);

/// The same with the `marked` loops in place of those that were found, each with its consistency:
/// in a last column of the CSV, or in a comment above each unconfirmed edge of the graph.
std::string marked_loops_file_content(const std::filesystem::path& file, const Study& study,
                                      const GraphLoops& loops, const std::vector<LoopEdge>& marked,
                                      Job& job);

/// By the file's ending, .tum gives TUM lines, and any other KITTI's. The poses are those of the
/// drives, one after the other. Row numbers stand in for missing times.
std::string trajectory_file_content(const std::filesystem::path& file,
                                    const std::vector<const Drive*>& drives,
                                    const std::vector<Pose>& poses);

}  // namespace loopscope
