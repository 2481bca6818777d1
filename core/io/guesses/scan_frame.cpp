#include "core/io/guesses/scan_frame.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/io/guesses/neighbour_pairs.h"
#include "core/io/guesses/scan_sample.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

constexpr std::size_t kFrameScans = 6;

/// Where the points lie under one choice of frame.
struct FrameChoice {
    ReadingTrial trial;
    Drive drive = trial.assemble();
    double range_m = median_range_m(sample_scans(drive, kFrameScans, trial.settings, trial.job));

    double overlay_share() const {
        RecordPoses poses(trial.recording.scans.size());
        const std::vector<Pose> path = drive.path();
        for (std::size_t scan = 0; scan < path.size(); ++scan)
            poses[drive.records[scan]] = path[scan];
        return NeighbourPairs(drive, poses, trial.settings, 2 * range_m, false, trial.job)
            .fit_under(poses)
            .share;
    }
};

/// `holder` counts the trajectories; one beyond them means the sensor's frame.
FrameChoice choice_with(ReadingTrial trial, std::size_t holder) {
    const std::vector<Trajectory*> all = trial.trajectories();
    for (std::size_t i = 0; i < all.size(); ++i) all[i]->holds_the_scans = i == holder;
    return {std::move(trial)};
}

/// In the right frame, the points lie round the origin. A drive that stays within the sensor's
/// reach hardly shows that, so there the overlay decides.
bool is_better(const FrameChoice& other, const FrameChoice& present) {
    constexpr double kClearlyBetter = 0.2;
    if (other.range_m < 0.5 * present.range_m) return true;
    // Wrong poses overlay a slow sensor's scans best when they are taken for a world's.
    const double allowed_ratio = other.drive.T_stored_scan.empty() ? 2 : 1;
    return other.range_m < allowed_ratio * present.range_m &&
           other.overlay_share() > present.overlay_share() + kClearlyBetter;
}

}  // namespace

void test_scan_frame(ReadingTrial& trial) {
    const std::vector<Trajectory*> all = trial.trajectories();
    if (trial.reading[kScanFrame] != "auto" || all.empty() || !all[0]->has_headings) return;
    try {
        const FrameChoice present{trial};
        if (present.drive.has_images() || !present.drive.has_trajectory()) return;
        const bool was_in_world = !present.drive.T_stored_scan.empty();
        std::optional<FrameChoice> other = choice_with(trial, was_in_world ? all.size() : 0);
        if (!was_in_world && all.size() > 1) {
            if (FrameChoice second = choice_with(trial, 1); second.range_m < 0.8 * other->range_m)
                other.emplace(std::move(second));
        }
        if (!is_better(*other, present)) return;
        trial.recording = other->trial.recording;
        trial.recording.warnings.push_back(
            was_in_world
                ? fmt::format(
                      "{}: the clouds are labelled with the poses' world frame, but they fit "
                      "only as the sensor's own, so they are read so. To overrule that, set "
                      "{}=world.",
                      trial.recording.name, kScanFrame.name)
                : fmt::format(
                      "{}: the points lie round the poses and not round the origin, so they "
                      "are taken to be in the world's frame, and are moved back to the "
                      "sensor. To overrule that, set {}=sensor.",
                      trial.recording.name, kScanFrame.name));
    } catch (const InputError&) {
        return;  // The poses do not pair with the scans, which later steps mend or report.
    }
}

}  // namespace loopscope
