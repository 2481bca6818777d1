#include <fmt/format.h>
#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/keyword_file.h"
#include "core/io/layouts/layout.h"

namespace loopscope {
namespace {

/// GLIM's world has z up, whichever way the sensor is mounted. So a submap's frame is turned level.
Pose level_frame_of(const Pose& T_world_origin) {
    return T_world_origin * turning_upright(T_world_origin.linear().row(2)).inverse();
}

Cloud read_submap(const ScanFile& file, const Pose& T_scan_origin) {
    Cloud cloud = transformed(read_point_records({file.path}, PointLayout::of_floats(4)),
                              Eigen::Translation3d(-file.origin) * T_scan_origin);
    const fs::path beside = file.path.parent_path() / "intensities_compact.bin";
    std::error_code error;
    if (cloud.empty() || fs::file_size(beside, error) != cloud.size() * sizeof(float)) return cloud;
    const std::string bytes = read_file(beside);
    for (std::size_t i = 0; i < cloud.size() && (i + 1) * sizeof(float) <= bytes.size(); ++i)
        std::memcpy(&cloud[i].intensity, &bytes[i * sizeof(float)], sizeof(float));
    return cloud;
}

}  // namespace

/// Each numbered folder is a submap, which is read as one scan.
std::optional<Recording> locate_glim(const Opening& opening) {
    const fs::path& dump = opening.path;
    Recording recording{.name = dump.filename(),
                        .folder = dump,
                        .scan_format = "float32-xyz",
                        .reference = Trajectory{dump, "the submaps' optimised poses"}};
    std::vector<Pose> T_scan_origin;
    std::vector<std::string> failures;
    for (const fs::path& submap : list_folder(dump)) {
        opening.job.throw_if_cancelled();
        if (!parse_number(submap.filename().string())) continue;
        const fs::path points = find_entry(submap, {"points_compact.bin"});
        if (points.empty()) continue;
        try {
            KeywordFile entries = read_keyword_file(submap / "data.txt");
            const auto T_world_origin = matrix_in(entries["t_world_origin"]);
            if (!T_world_origin)
                throw InputError(submap / "data.txt",
                                 "has no 4×4 matrix after T_world_origin. Save the dump again.");
            recording.scans.push_back(points);
            recording.reference->poses.push_back(level_frame_of(*T_world_origin));
            T_scan_origin.push_back(recording.reference->poses.back().inverse() * *T_world_origin);
            const std::vector<double>& stamps = entries["stamp"];
            if (const double stamp = stamps.empty() ? -1 : stamps[stamps.size() / 2];
                stamp >= 0 && stamp < 4e9)
                recording.stamps_ns.push_back(std::llround(1e9 * stamp));
        } catch (const InputError& error) {
            failures.emplace_back(error.what());
        }
    }
    report_left_out(failures, "submap", recording);
    if (recording.scans.empty()) return std::nullopt;
    recording.warnings.push_back(merged_scans_warning(dump, "submaps", "traj_lidar.txt"));
    recording.read_points = [T_scan_origin](std::size_t scan, const ScanFile& file) {
        return read_submap(file, T_scan_origin[scan]);
    };
    return recording;
}

}  // namespace loopscope
