#include "core/mapping/odometry/scan_odometry.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/mapping/odometry/scan_tracker.h"

namespace loopscope {
namespace {

constexpr std::size_t kBatchScans = 16;
constexpr std::size_t kReportedPoses = 2000;

// A trial tracks this many stretches of this many scans, spread over the drive.
constexpr std::size_t kTrialStretches = 4;
constexpr std::size_t kTrialScans = 12;

constexpr double kReachVoxels = 100;
constexpr double kMinVoxelM = 0.25;
constexpr double kMaxVoxelM = 1;

// Scans are a sequence if neighbours overlap this much, or this many times as much as scans that
// are far apart in the order. More than this share of misfits still overrules that.
constexpr std::size_t kTestedPairs = 15;
constexpr double kSureOverlap = 0.7;
constexpr double kMinNeighbourGain = 1.3;
constexpr double kMaxMisfitShare = 0.25;

double interval_before_s(const ScanSequence& sequence, std::size_t scan) {
    if (sequence.stamps_ns.empty() || scan == 0) return 0;
    return 1e-9 * (static_cast<double>(sequence.stamps_ns[scan]) -
                   static_cast<double>(sequence.stamps_ns[scan - 1]));
}

Sweep read_or_skip(const ScanSequence& sequence, std::size_t scan) {
    try {
        return sequence.read(scan);
    } catch (const InputError&) {
        return {};
    }
}

/// Tracks the scans from `first` up to `end`, and reads the next few meanwhile.
void track_scans(const ScanSequence& sequence, std::size_t first, std::size_t end,
                 ScanTracker& tracker, const Job& job,
                 const std::function<void()>& on_tracked = {}) {
    std::vector<TrackerInput> ready;
    for (std::size_t next = first; next < end || !ready.empty();) {
        std::vector<TrackerInput> coming(std::min(kBatchScans, end - next));
        job.for_each(coming.size() + 1, [&](std::size_t task) {
            if (task > 0) {
                coming[task - 1] =
                    TrackerInput(read_or_skip(sequence, next + task - 1), tracker.options());
                return;
            }
            for (std::size_t i = 0; i < ready.size(); ++i) {
                job.throw_if_cancelled();
                tracker.track(std::move(ready[i]),
                              interval_before_s(sequence, next - ready.size() + i));
                if (on_tracked) on_tracked();
            }
        });
        next += coming.size();
        ready = std::move(coming);
    }
}

/// The tracked scans of a few short stretches, without the first of each.
std::vector<TrackedScan> track_trial(const ScanSequence& sequence, const TrackerOptions& options,
                                     const Job& job) {
    const std::size_t stretches =
        std::clamp<std::size_t>(sequence.size / kTrialScans, 1, kTrialStretches);
    std::vector<TrackedScan> scans;
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
        const std::size_t length = std::min(kTrialScans, sequence.size);
        const std::size_t first = (2 * stretch + 1) * (sequence.size - length) / (2 * stretches);
        ScanTracker tracker(options);
        track_scans(sequence, first, first + length, tracker, job);
        scans.insert(scans.end(), tracker.scans().begin() + 1, tracker.scans().end());
    }
    return scans;
}

/// The median overlap of a few pairs of scans that are `gap` apart in the order, once registered.
double typical_pair_overlap(const ScanSequence& sequence, std::size_t gap,
                            const TrackerOptions& options, const Job& job) {
    std::vector<double> overlaps(std::min(kTestedPairs, sequence.size - gap));
    job.for_each(overlaps.size(), [&](std::size_t i) {
        const std::size_t first = (2 * i + 1) * (sequence.size - gap) / (2 * overlaps.size());
        ScanTracker tracker(options);
        for (const std::size_t scan : {first, first + gap})
            tracker.track({read_or_skip(sequence, scan), options}, 0);
        overlaps[i] = tracker.scans().back().overlap;
    });
    return median(std::move(overlaps));
}

/// Tracking cannot tell, since anything fits a map that unrelated scans have filled.
bool is_in_order(const ScanSequence& sequence, const TrackerOptions& options, const Job& job) {
    if (sequence.size < kTrialScans) return true;
    const double neighbours = typical_pair_overlap(sequence, 1, options, job);
    return neighbours >= kSureOverlap ||
           neighbours >=
               kMinNeighbourGain * typical_pair_overlap(sequence, sequence.size / 3, options, job);
}

bool has_point_times(const ScanSequence& sequence) {
    return !read_or_skip(sequence, sequence.size / 2).phases.empty() ||
           !read_or_skip(sequence, 0).phases.empty();
}

/// Some drivers and SLAM systems deskew their scans and keep the times, and a second correction
/// would then do harm.
bool deskewing_helps(const ScanSequence& sequence, TrackerOptions options, const Job& job) {
    const auto closeness = [&](bool deskews) {
        options.deskews = deskews;
        double sum = 0;
        for (const TrackedScan& scan : track_trial(sequence, options, job)) sum += scan.closeness;
        return sum;
    };

    return closeness(true) > closeness(false);
}

Progress progress_of(const std::vector<TrackedScan>& scans, std::size_t total) {
    Progress progress{"Estimating the odometry from the scans", scans.size(), total};
    for (std::size_t scan = 0; scan < scans.size(); scan += scans.size() / kReportedPoses + 1) {
        const Eigen::Vector3f place = scans[scan].T_world_scan.translation().cast<float>();
        progress.path.push_back({place.x(), place.y()});
    }
    return progress;
}

/// The first scan's ground may slope, so the world is levelled by the mean of all.
Pose levelling_of(const std::vector<TrackedScan>& scans) {
    Eigen::Vector3d up = Eigen::Vector3d::Zero();
    for (const TrackedScan& scan : scans) {
        if (scan.up) up += scan.T_world_scan.linear() * *scan.up;
    }
    return up.isZero() ? Pose::Identity() : turning_upright(up.normalized());
}

/// Each is the mean of the steps before and after the scan, over the share of a step that its sweep
/// lasts.
std::vector<Pose> sweep_motions_of(const std::vector<TrackedScan>& scans) {
    std::vector<Pose> motions;
    for (std::size_t scan = 0; scan < scans.size(); ++scan) {
        const std::size_t from = scan > 0 && !scans[scan].is_misfit ? scan - 1 : scan;
        const std::size_t to =
            scan + 1 < scans.size() && !scans[scan + 1].is_misfit ? scan + 1 : scan;
        motions.push_back(
            scaled_motion(scans[from].T_world_scan.inverse() * scans[to].T_world_scan,
                          scans[std::max<std::size_t>(scan, to)].sweep_share /
                              static_cast<double>(std::max<std::size_t>(to - from, 1))));
    }
    return motions;
}

}  // namespace

double odometry_voxel_for(double reach_m) {
    return std::clamp(reach_m / kReachVoxels, kMinVoxelM, kMaxVoxelM);
}

ScanOdometry estimate_odometry(const ScanSequence& sequence, const OdometryOptions& options,
                               Job& job) {
    job.report(progress_of({}, sequence.size));
    TrackerOptions tracking{options.voxel_m, sequence.is_planar};
    if (!is_in_order(sequence, tracking, job)) return {};
    if (options.deskews.value_or(true) && has_point_times(sequence))
        tracking.deskews = options.deskews.has_value() || deskewing_helps(sequence, tracking, job);

    ScanTracker tracker(tracking);
    const std::vector<TrackedScan>& scans = tracker.scans();
    track_scans(sequence, 0, sequence.size, tracker, job,
                [&] { job.report(progress_of(scans, sequence.size)); });
    const auto misfits = std::ranges::count(scans, true, &TrackedScan::is_misfit);
    if (static_cast<double>(misfits) > kMaxMisfitShare * static_cast<double>(scans.size()))
        return {};

    ScanOdometry odometry;
    const Pose T_level_world = levelling_of(scans);
    for (const TrackedScan& scan : scans) {
        odometry.poses.push_back(T_level_world * scan.T_world_scan);
        if (scan.uncertainty) odometry.uncertain_steps.push_back(*scan.uncertainty);
    }
    if (tracking.deskews) odometry.sweep_motions = sweep_motions_of(scans);
    return odometry;
}

}  // namespace loopscope
