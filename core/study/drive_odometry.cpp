#include "core/study/drive_odometry.h"

#include <fmt/format.h>

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/config/resolved_config.h"
#include "core/io/drives/scan.h"
#include "core/mapping/odometry/scan_odometry.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/pipeline/store/fingerprint.h"

namespace loopscope {
namespace {

/// An image's points are spread over their pixels. On the grid, registration would snap to steps of
/// whole pixels and miss gentle turns.
Sweep read_for_tracking(const Drive& drive, std::size_t scan, const ParameterValues& settings) {
    Sweep sweep = read_sweep(drive, scan, settings);
    if (!drive.has_images()) return sweep;
    const double half_m = settings[kImagePixel] / 2;
    Random random(static_cast<int>(scan));
    for (Point& point : sweep.cloud) {
        point.x += static_cast<float>(random.uniform(-half_m, half_m));
        point.y += static_cast<float>(random.uniform(-half_m, half_m));
    }
    return sweep;
}

ScanOdometry track_drive(const Drive& drive, const ParameterValues& settings, Job& job) {
    OdometryOptions options{drive.reading[kOdometryVoxel]};
    if (options.voxel_m == 0)
        options.voxel_m =
            std::max(odometry_voxel_for(profile_drives({&drive}, settings, job).reach_m),
                     drive.has_images() ? settings[kImagePixel] : 0);
    if (drive.reading[kDeskew] != "auto") options.deskews = drive.reading[kDeskew] == "on";
    return estimate_odometry(
        {drive.scans.size(),
         [&](std::size_t scan) { return read_for_tracking(drive, scan, settings); },
         drive.stamps_ns, drive.has_images()},
        options, job);
}

/// " 3 steps are doubtful, the first at scan 12." for each kind of fault.
std::string describe_faults(std::span<const UncertainStep> steps) {
    std::string text;
    for (const StepFault fault : {StepFault::lost, StepFault::doubtful, StepFault::unconstrained}) {
        const auto count = std::ranges::count(steps, fault, &UncertainStep::fault);
        if (count == 0) continue;
        text += fmt::format(" {} {} {}, {}at scan {}.", counted(count, "step"),
                            count == 1 ? "is" : "are", fault_name(fault),
                            count == 1 ? "" : "the first ",
                            std::ranges::find(steps, fault, &UncertainStep::fault)->scan);
        if (fault == StepFault::lost) text += " Only loops can place what follows a lost step.";
    }
    return text;
}

}  // namespace

void add_scan_odometry(Drive& drive, const ParameterValues& settings, DiskCache* disk, Job& job) {
    if (!drive.wants_scan_odometry()) return;
    ScanOdometry odometry;
    find_or_compute(
        disk, [&] { return fingerprint_of(drive) + " odometry " + read_key(settings); },
        [&] { odometry = track_drive(drive, settings, job); }, odometry);
    if (odometry.poses.empty()) {
        drive.is_unordered = !drive.has_trajectory();
        drive.warnings.push_back(fmt::format(
            "{}: the scans are not a sequence, as too many do not overlap the scan before them. So "
            "no odometry can be estimated, and {}",
            drive.name,
            drive.is_unordered ? "the methods only retrieve the most similar scan. If the files "
                                 "are a drive, name them so that they sort in its order."
                               : "the drive's own trajectory is used."));
        return;
    }
    drive.has_scan_odometry = true;
    drive.odometry = std::move(odometry.poses);
    drive.uncertain_steps = std::move(odometry.uncertain_steps);
    drive.sweep_motions = std::move(odometry.sweep_motions);
    drive.warnings.push_back(
        fmt::format("{}: the odometry is estimated from the scans{}.{}", drive.name,
                    drive.sweep_motions.empty() ? "" : ", which are deskewed by it",
                    describe_faults(drive.uncertain_steps)));
}

}  // namespace loopscope
