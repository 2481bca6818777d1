#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {
namespace {

/// The sequence meant by a data set's root, its sequences/, one sequence, or its velodyne/.
fs::path find_sequence(const fs::path& folder) {
    const std::string name = lower_case(folder.filename().string());
    if (name == "velodyne") return folder.parent_path();
    const fs::path parent = name == "sequences" ? folder : find_entry(folder, {"sequences"});
    std::vector<std::string> sequences;
    for (const fs::path& entry : list_folder(parent)) {
        if (!find_entry(entry, {"velodyne"}).empty()) sequences.push_back(entry.filename());
    }
    if (sequences.size() > 1) {
        throw InputError(folder, fmt::format("holds several sequences ({}). Open one, such as {}.",
                                             join(sequences), (parent / sequences[0]).string()));
    }
    return sequences.empty() ? folder : parent / sequences[0];
}

}  // namespace

std::optional<Recording> locate_kitti(const Opening& opening) {
    const fs::path sequence = find_sequence(opening.path);
    Recording files{.name = sequence.filename(),
                    .folder = sequence,
                    .scans = list_scans(find_entry(sequence, {"velodyne"}))};
    if (files.scans.empty()) return std::nullopt;

    const std::string pose_name = files.name + ".txt";
    if (lower_case(sequence.parent_path().filename().string()) == "sequences") {
        const fs::path root = sequence.parent_path().parent_path();
        files.pose_file = find_entry(find_entry(root, {"poses"}), {pose_name});
        files.name = root.filename() / files.name;
    }
    if (files.pose_file.empty()) files.pose_file = find_entry(sequence, {"poses.txt", pose_name});
    files.odometry_file = find_entry(sequence, {"odometry.txt"});
    files.times_file = find_entry(sequence, {"times.txt"});
    files.calibration_file = find_entry(sequence, {"calib.txt"});
    return files;
}

}  // namespace loopscope
