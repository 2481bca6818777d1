#include <optional>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/pose_columns.h"

namespace loopscope {
namespace {

/// Users keep groundtruth_DATE.csv in the session's folder, above it, or in a folder of all
/// sessions' files.
fs::path find_ground_truth(const fs::path& session) {
    const std::string name = "groundtruth_" + session.filename().string().substr(0, 10) + ".csv";
    const fs::path above = session.parent_path();
    for (const fs::path& place :
         {session, above, find_entry(above, {"ground_truth", "groundtruth"}),
          find_entry(above.parent_path(), {"ground_truth", "groundtruth"})}) {
        if (fs::path file = find_entry(place, {name}); !file.empty()) return file;
    }
    Recording companions;
    find_companions(session, companions);
    return companions.pose_file;
}

}  // namespace

std::optional<Recording> locate_nclt(const Opening& opening) {
    const fs::path session = above_if_named(opening.path, {"velodyne_sync"});
    Recording recording{.name = session.filename(),
                        .folder = session,
                        .scans = list_scans(find_entry(session, {"velodyne_sync"}))};
    if (recording.scans.empty()) return std::nullopt;
    if (extension_of(recording.scans[0]) == ".bin") recording.scan_format = "nclt";
    recording.pose_file = find_ground_truth(session);
    recording.adapt = [](Trajectory& trajectory) {
        if (trajectory.form != kEulerForm) return;
        // The world and the body both have z down. The synced scans are in the body's frame
        // already.
        const Pose flip = turning_upright(-Eigen::Vector3d::UnitZ());
        for (Pose& pose : trajectory.poses) pose = flip * pose * flip;
    };
    return recording;
}

}  // namespace loopscope
