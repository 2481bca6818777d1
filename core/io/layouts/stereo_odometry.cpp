#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

std::optional<Recording> locate_stereo_odometry(const Opening& opening) {
    const fs::path& folder = opening.path;
    const Recording files{.name = folder.filename(),
                          .folder = folder,
                          .pose_file = find_entry(folder, {"gt.txt", "gps.txt"}),
                          .odometry_file = find_entry(folder, {kStereoPoseFile})};
    return files.odometry_file.empty() ? std::nullopt : std::optional(files);
}

}  // namespace loopscope
