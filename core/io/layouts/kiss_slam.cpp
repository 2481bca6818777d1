#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

/// Each local map is stored in the world's frame, and is read as one scan at its first pose.
std::optional<Recording> locate_kiss_slam(const Opening& opening) {
    const fs::path output = above_if_named(above_if_named(opening.path, {"plys"}), {"local_maps"});
    const fs::path local_maps = find_entry(output, {"local_maps"});
    const fs::path graph = find_entry(local_maps, {"local_map_graph.g2o"});
    if (graph.empty()) return std::nullopt;
    Recording recording{.name = output.filename(),
                        .folder = output,
                        .scans = list_scans(find_entry(local_maps, {"plys"})),
                        .pose_file = graph,
                        .warnings = {merged_scans_warning(output, "local maps", "trajectory.g2o")}};
    if (recording.scans.empty()) return std::nullopt;
    recording.adapt = [graph](Trajectory& trajectory) {
        trajectory.holds_the_scans = trajectory.file == graph;
    };
    return recording;
}

}  // namespace loopscope
