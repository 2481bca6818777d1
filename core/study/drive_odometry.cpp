#include "core/study/drive_odometry.h"

#include <fmt/format.h>

#include "core/base/random.h"
#include "core/config/resolved_config.h"
#include "core/io/drives/scan.h"
#include "core/mapping/odometry/odometry_summary.h"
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

/// With `always`, the scans stand alone.
std::span<const Pose> given_odometry(const Drive& drive) {
    if (drive.wants_scan_odometry()) return {};
    return drive.odometry;
}

bool can_be_tracked(const Drive& drive) {
    return drive.recording && drive.scans.size() > 1 && !drive.is_unordered &&
           drive.reading[kScanOdometry] != "never";
}

ScanSequence sequence_of(const Drive& drive, const ParameterValues& settings) {
    return {
        drive.scans.size(),
        [&drive, settings](std::size_t scan) { return read_for_tracking(drive, scan, settings); },
        drive.stamps_ns, ScanKind::cloud, given_odometry(drive)};
}

ScanOdometry track_drive(const Drive& drive, const ParameterValues& settings, Job& job) {
    const DriveFacts facts{profile_drives({&drive}, settings, job), drive.has_images()};
    ScanSequence sequence = sequence_of(drive, settings);
    sequence.kind = facts.scan_kind();
    OdometryOptions options{drive.reading[kOdometryVoxel]};
    if (options.voxel_m == 0)
        options.voxel_m = std::max(odometry_voxel_for(facts.profile.reach_m, sequence.kind),
                                   drive.has_images() ? settings[kImagePixel] : 0);
    if (drive.reading[kDeskew] != "auto") options.deskews = drive.reading[kDeskew] == "on";
    return estimate_odometry(sequence, options, job);
}

std::string odometry_key(const Drive& drive, const ParameterValues& settings) {
    return fingerprint_of(drive) + " odometry " + read_key(settings);
}

}  // namespace

bool can_have_odometry(const Drive& drive) {
    return !drive.odometry.empty() || can_be_tracked(drive);
}

ScanOdometry match_odometry(const Drive& drive, const ParameterValues& settings, DiskCache* disk,
                            Job& job) {
    if (drive.is_cloud()) return {.poses = drive.odometry, .is_cloud = true, .heading = {0, 0}};
    ScanOdometry odometry;
    if (can_be_tracked(drive))
        find_or_compute(
            disk, [&] { return odometry_key(drive, settings); },
            [&] { odometry = track_drive(drive, settings, job); }, odometry);
    if (!odometry.poses.empty() || drive.odometry.empty()) return odometry;
    ScanSequence sequence = sequence_of(drive, settings);
    sequence.odometry = drive.odometry;
    return unmatched_odometry(sequence, drive.stereo ? ", since they are imitated from it."
                                        : drive.reading[kScanOdometry] == "never"
                                            ? ", since " + kScanOdometry.name + " is never."
                                            : ", since they overlap too little.");
}

ScanOdometry provisional_odometry(const Drive& drive) {
    return unmatched_odometry(sequence_of(drive, {}),
                              " yet. These figures will change once it is.");
}

bool needs_slow_matching(const Drive& drive, const ParameterValues& settings, DiskCache* disk) {
    return can_be_tracked(drive) && !given_odometry(drive).empty() &&
           (disk == nullptr || !disk->find(odometry_key(drive, settings)));
}

void adopt_odometry(const ScanOdometry& odometry, Drive& drive) {
    if (drive.wants_scan_odometry() && (odometry.poses.empty() || !odometry.is_matched)) {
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
    drive.has_scan_odometry = odometry.report.given.empty();
    drive.odometry = odometry.poses;
    // A robot with its own odometry may not deskew, and a threshold must hold for its scans.
    if (drive.has_scan_odometry || drive.reading[kDeskew] == "on")
        drive.sweep_motions = odometry.sweep_motions;
    if (const std::string warning = odometry_warning(drive, odometry); !warning.empty())
        drive.warnings.push_back(warning);
}

std::string odometry_warning(const Drive& drive, const ScanOdometry& odometry) {
    const std::string steps = describe_steps(odometry.uncertain_steps, drive.stamps_ns);
    const OdometryReport& report = odometry.report;
    if (drive.has_scan_odometry)
        return fmt::format("{}: the odometry is estimated from the scans{}.{}", drive.name,
                           drive.sweep_motions.empty() ? "" : ", which are deskewed by it", steps);
    const bool has_lost_step =
        std::ranges::count(odometry.uncertain_steps, StepFault::lost, &UncertainStep::fault) > 0;
    const bool failed_to_match = !odometry.is_matched && can_be_tracked(drive);
    if (report.given.empty() || !(report.has_faults || has_lost_step || failed_to_match)) return {};
    return fmt::format(
        "{}: {}{}{}", drive.name, report.summary,
        odometry.is_matched && report.has_faults ? " The corrected odometry is used." : "", steps);
}

}  // namespace loopscope
