#include "core/mapping/odometry/scan_odometry.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/mapping/odometry/guided_tracker.h"
#include "core/mapping/odometry/odometry_summary.h"
#include "core/mapping/odometry/stamp_gaps.h"
#include "core/mapping/odometry/wild_rows.h"

namespace loopscope {
namespace {

constexpr std::size_t kBatchScans = 16;
constexpr std::size_t kReportedPoses = 2000;

// A trial tracks this many stretches of this many scans, spread over the drive.
constexpr std::size_t kTrialStretches = 4;
constexpr std::size_t kTrialScans = 12;

constexpr double kReachVoxels = 100;
constexpr double kMinVoxelM = 0.25;
constexpr double kMinFlatVoxelM = 0.1;
constexpr double kMaxVoxelM = 1;

// Scans are a sequence if neighbours overlap this much, or this many times as much as scans that
// are far apart in the order. More than this share of misfits still overrules that.
constexpr std::size_t kTestedPairs = 15;
constexpr double kSureInliers = 0.7;
constexpr double kMinNeighbourGain = 1.3;
constexpr double kMaxMisfitShare = 0.25;

// A turn counts as the shift of a point this far away.
constexpr double kCorrectionLeverM = 10;
// The world is levelled anew if the given odometry's first pose is tilted by more than this.
constexpr double kMaxStartTiltRad = to_radians(1);

constexpr double kBestWalkShare = 0.3;
constexpr double kWalkRadOfFlatScans = to_radians(0.1);
constexpr double kSteadyRadPerKmOfClouds = to_radians(1.5);

using TrackedScans = std::deque<TrackedScan>;

Sweep read_or_skip(const ScanSequence& sequence, std::size_t scan) {
    try {
        return sequence.read(scan);
    } catch (const InputError&) {
        return {};
    }
}

/// Tracks the scans from `first` up to `end`, and reads the next few meanwhile.
void track_scans(const ScanSequence& sequence, std::size_t first, std::size_t end,
                 GuidedTracker& tracker, const Job& job,
                 const std::function<void()>& on_tracked = {}) {
    const std::vector<int> gaps = find_gaps(sequence.stamps_ns);
    std::vector<TrackerInput> ready;
    for (std::size_t next = first; next < end || !ready.empty();) {
        std::vector<TrackerInput> coming(std::min(kBatchScans, end - next));
        job.for_each(coming.size() + 1, [&](std::size_t task) {
            if (task > 0) {
                coming[task - 1] = TrackerInput(read_or_skip(sequence, next + task - 1),
                                                tracker.tracker().options());
                return;
            }
            for (std::size_t i = 0; i < ready.size(); ++i) {
                job.throw_if_cancelled();
                const std::size_t scan = next - ready.size() + i;
                tracker.track(std::move(ready[i]),
                              {interval_before_s(sequence.stamps_ns, scan),
                               std::ranges::binary_search(gaps, static_cast<int>(scan))},
                              sequence.odometry.empty() ? std::nullopt
                                                        : std::optional(sequence.odometry[scan]));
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
        GuidedTracker guided(options);
        track_scans(sequence, first, first + length, guided, job);
        const TrackedScans& tracked = guided.tracker().scans();
        scans.insert(scans.end(), tracked.begin() + 1, tracked.end());
    }
    return scans;
}

/// The median overlap of a few pairs of scans that are `gap` apart in the order, once registered.
double typical_pair_inliers(const ScanSequence& sequence, std::size_t gap,
                            const TrackerOptions& options, const Job& job) {
    std::vector<double> overlaps(std::min(kTestedPairs, sequence.size - gap));
    job.for_each(overlaps.size(), [&](std::size_t i) {
        const std::size_t first = (2 * i + 1) * (sequence.size - gap) / (2 * overlaps.size());
        ScanTracker tracker(options);
        for (const std::size_t scan : {first, first + gap})
            tracker.track({read_or_skip(sequence, scan), options}, {});
        overlaps[i] = tracker.scans().back().inliers;
    });
    return median(std::move(overlaps));
}

/// Tracking cannot tell, since anything fits a map that unrelated scans have filled.
bool is_in_order(const ScanSequence& sequence, const TrackerOptions& options, const Job& job) {
    if (sequence.size < kTrialScans) return true;
    const double neighbours = typical_pair_inliers(sequence, 1, options, job);
    return neighbours >= kSureInliers ||
           neighbours >=
               kMinNeighbourGain * typical_pair_inliers(sequence, sequence.size / 3, options, job);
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

Progress progress_of(const TrackedScans& scans, const ScanSequence& sequence) {
    Progress progress{sequence.odometry.empty() ? "Estimating the odometry from the scans"
                                                : "Checking the odometry against the scans",
                      scans.size(), sequence.size};
    for (std::size_t scan = 0; scan < scans.size(); scan += scans.size() / kReportedPoses + 1) {
        const Eigen::Vector3f place = scans[scan].T_world_scan.translation().cast<float>();
        progress.path.push_back({place.x(), place.y()});
    }
    return progress;
}

/// The first scan's ground may slope, so the world is levelled by the mean of all.
Pose levelling_of(const TrackedScans& scans) {
    Eigen::Vector3d up = Eigen::Vector3d::Zero();
    for (const TrackedScan& scan : scans) {
        if (scan.up) up += scan.T_world_scan.linear() * *scan.up;
    }
    return up.isZero() ? Pose::Identity() : turning_upright(up.normalized());
}

/// Each is the mean of the steps before and after the scan, over the share of a step that its sweep
/// lasts.
std::vector<Pose> sweep_motions_of(const TrackedScans& scans) {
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

/// A flat odometry knows nothing of the first scan's tilt, which would tilt all that follows.
void level_like(std::span<const Pose> given, std::vector<Pose>& poses) {
    Eigen::Vector3d up = Eigen::Vector3d::Zero();
    for (std::size_t scan = 0; scan < poses.size(); ++scan)
        up += poses[scan].linear() * given[scan].linear().row(2).transpose();
    if (up.normalized().z() >= std::cos(kMaxStartTiltRad)) return;
    const Eigen::Translation3d start(poses[0].translation());
    const Pose levelling = start * turning_upright(up.normalized()) * start.inverse();
    for (Pose& pose : poses) pose = levelling * pose;
}

/// Weighs every step under the odometry's errors over the whole drive.
void fuse_with_odometry(const GuidedTracker& guided, std::span<const Pose> given,
                        std::span<const int> wild_rows, ScanOdometry& odometry) {
    const TrackerOptions& options = guided.tracker().options();
    std::vector<StepPair> steps;
    for (std::size_t scan = 1; scan < given.size(); ++scan) steps.push_back(guided.step_to(scan));
    const OdometryErrors errors = measure_errors(steps, options);
    StepFusion fusion(options);
    std::vector<FusedStep> fused;
    for (const StepPair& step : steps) {
        const FusedStep& latest = fused.emplace_back(fusion.fuse(step, errors));
        for (std::size_t i = fused.size() - 1 - latest.earlier_faults; i + 1 < fused.size(); ++i) {
            fused[i].motion.shift.head<2>() = steps[i].by_scans.shift.head<2>();
            fused[i].is_fault = true;
        }
        const std::vector<double>& rises_m = latest.unseen_rises_m;
        for (std::size_t i = 0; i < rises_m.size(); ++i)
            fused[fused.size() - rises_m.size() + i].motion.shift.z() += rises_m[i];
    }
    odometry.poses = {given.front()};
    for (std::size_t i = 0; i < steps.size(); ++i)
        odometry.poses.push_back(odometry.poses.back() *
                                 fused[i].motion.step_from(steps[i].T_world_from));
    level_like(given, odometry.poses);
    // An odometry that earns its weight adds less noise than the scans do, but brings what is left
    // of its pull.
    HeadingErrors& heading = odometry.heading;
    const double share = errors.weights.yaw;
    heading = {heading.walk_rad * std::hypot(1 - share, kBestWalkShare * share),
               std::lerp(heading.steady_rad_per_km, HeadingErrors().steady_rad_per_km, share)};
    const std::vector<std::string> clauses = describe_errors(errors, wild_rows, steps, fused);
    odometry.report = {.summary = odometry_sentence(clauses),
                       .has_faults = tells_of_faults(clauses, errors.calibration)};
}

void report_corrections(std::span<const Pose> given, ScanOdometry& odometry) {
    OdometryReport& report = odometry.report;
    report.given.assign(given.begin(), given.end());
    report.corrections_m = {0};
    for (std::size_t scan = 1; scan < given.size(); ++scan) {
        const Pose change = (given[scan - 1].inverse() * given[scan]).inverse() *
                            odometry.poses[scan - 1].inverse() * odometry.poses[scan];
        report.corrections_m.push_back(static_cast<float>(
            std::hypot(change.translation().norm(),
                       kCorrectionLeverM * to_radians(to_planar(change).yaw_deg))));
    }
}

}  // namespace

double odometry_voxel_for(double reach_m, ScanKind kind) {
    return std::clamp(reach_m / kReachVoxels, kind == ScanKind::flat ? kMinFlatVoxelM : kMinVoxelM,
                      kMaxVoxelM);
}

ScanOdometry unmatched_odometry(const ScanSequence& sequence, std::string_view why) {
    constexpr double kGapShare = 0.05;
    constexpr double kGapRad = to_radians(2);
    ScanOdometry odometry{.poses = {sequence.odometry.begin(), sequence.odometry.end()},
                          .is_matched = false};
    const std::vector<std::string> clauses =
        describe_errors({}, repair_wild_rows(odometry.poses), {}, {});
    for (const int scan : find_gaps(sequence.stamps_ns)) {
        const Pose step = odometry.poses[scan - 1].inverse() * odometry.poses[scan];
        odometry.uncertain_steps.push_back(
            {scan, StepFault::lost, kGapShare * (1 + step.translation().norm()), kGapRad});
    }
    odometry.report = {.summary = (clauses.empty() ? "" : odometry_sentence(clauses) + " ") +
                                  "The odometry is not checked against the scans" +
                                  std::string(why),
                       .has_faults = !clauses.empty()};
    report_corrections(sequence.odometry, odometry);
    return odometry;
}

ScanOdometry estimate_odometry(const ScanSequence& sequence, const OdometryOptions& options,
                               Job& job) {
    job.report(progress_of({}, sequence));
    std::vector<Pose> given(sequence.odometry.begin(), sequence.odometry.end());
    const std::vector<int> wild_rows = repair_wild_rows(given);
    ScanSequence repaired = sequence;
    repaired.odometry = given;
    const auto not_a_sequence = [&] {
        return given.empty() ? ScanOdometry()
                             : unmatched_odometry(sequence, ", since they overlap too little.");
    };

    TrackerOptions tracking{options.voxel_m, sequence.kind};
    if (given.empty() && !is_in_order(sequence, tracking, job)) return {};
    if (options.deskews.value_or(true) && has_point_times(sequence))
        tracking.deskews = options.deskews.has_value() || deskewing_helps(repaired, tracking, job);
    GuidedTracker guided(tracking);
    const TrackedScans& scans = guided.tracker().scans();
    track_scans(repaired, 0, sequence.size, guided, job,
                [&] { job.report(progress_of(scans, sequence)); });
    const auto misfits = std::ranges::count(scans, true, &TrackedScan::is_misfit);
    if (static_cast<double>(misfits) > kMaxMisfitShare * static_cast<double>(scans.size()))
        return not_a_sequence();

    ScanOdometry odometry;
    if (sequence.kind == ScanKind::flat) odometry.heading.walk_rad = kWalkRadOfFlatScans;
    if (sequence.kind == ScanKind::cloud)
        odometry.heading.steady_rad_per_km = kSteadyRadPerKmOfClouds;
    for (const TrackedScan& scan : scans) {
        if (scan.uncertainty) odometry.uncertain_steps.push_back(*scan.uncertainty);
    }
    if (tracking.deskews) odometry.sweep_motions = sweep_motions_of(scans);
    if (given.empty()) {
        const Pose T_level_world = levelling_of(scans);
        for (const TrackedScan& scan : scans)
            odometry.poses.push_back(T_level_world * scan.T_world_scan);
    } else {
        fuse_with_odometry(guided, given, wild_rows, odometry);
        report_corrections(sequence.odometry, odometry);
    }
    return odometry;
}

}  // namespace loopscope
