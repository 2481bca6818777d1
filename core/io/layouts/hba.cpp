#include <optional>

#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

std::optional<Recording> locate_hba(const Opening& opening) {
    const fs::path folder = above_if_named(opening.path, {"pcd"});
    Recording recording{
        .name = folder.filename(),
        .folder = folder,
        .pose_file = find_entry(folder, {"pose.json"})};  // plain text, despite its name
    if (!recording.pose_file.empty()) recording.scans = list_scans(find_entry(folder, {"pcd"}));
    if (recording.scans.empty()) return std::nullopt;
    recording.adapt = [own = recording.pose_file](Trajectory& trajectory) {
        if (trajectory.file != own || trajectory.w_first.value_or(true)) return;
        for (Pose& pose : trajectory.poses) pose = with_other_quaternion_order(pose, false);
        trajectory.w_first = true;
        trajectory.form = "x y z qw qx qy qz (HBA)";
    };
    return recording;
}

}  // namespace loopscope
