#include "core/io/guesses/pose_readings.h"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/io/guesses/neighbour_pairs.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

using Verdict = PoseSupport::Verdict;

// On the same pairs, another reading must be closer by this much to be taken.
constexpr double kCloserBy = 0.03;

// Poses are supported if this share of the pairs agrees with them.
constexpr double kLeastAgreeing = 0.7;

struct PoseReading {
    Trajectory trajectory;
    std::string words;  // This follows "the poses".
    RecordPoses poses;  // This is empty if they do not pair with the scans.
};

Trajectory sorted_by_time(Trajectory trajectory) {
    std::vector<std::size_t> order(trajectory.poses.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return trajectory.stamps_ns[i]; });
    const std::vector<Pose> poses = trajectory.poses;
    for (std::size_t i = 0; i < order.size(); ++i) trajectory.poses[i] = poses[order[i]];
    std::ranges::sort(trajectory.stamps_ns);
    trajectory.ids.clear();
    return trajectory;
}

/// The present reading is first.
std::vector<PoseReading> list_readings(const ReadingTrial& trial, Trajectory present,
                                       bool is_flat) {
    const Recording& recording = trial.recording;
    std::vector<Trajectory> other_columns = std::exchange(present.alternatives, {});
    std::vector<PoseReading> all = {{present}};
    const auto add = [&](std::string words) -> Trajectory& {
        return all.emplace_back(present, std::move(words)).trajectory;
    };
    for (Trajectory& other : other_columns) {
        other.is_from_above = present.is_from_above;
        const std::string words = "are read as " + other.form + ", and not as " + present.form;
        all.push_back({std::move(other), words});
    }
    const bool has_times = !present.stamps_ns.empty();
    if (has_times && !recording.stamps_ns.empty() && !recording.is_bag() &&
        trial.reading[kTimeOffset] == 0)
        add("are paired with them by number, and not by time").stamps_ns.clear();
    if (has_times && recording.stamps_ns.empty() && !std::ranges::is_sorted(present.stamps_ns))
        add("are sorted by time, as their rows are out of order") = sorted_by_time(present);
    if (trial.reading[kExtrinsicGiven]) return all;

    if (is_flat && !present.T_body_sensor) {
        const std::string robot = "are taken for those of a robot whose scanner ";
        add(robot + "hangs upside down").T_body_sensor = turn_by(180, 0);
        add(robot + "faces backwards").T_body_sensor = to_pose({.yaw_deg = 180});
        add(robot + "hangs upside down and faces backwards").T_body_sensor = turn_by(0, 180);
    }
    if (present.is_body_guessed || (!present.T_body_sensor && trial.reading[kPoseFrame] == "auto"))
        add(present.is_body_guessed ? "are taken for the sensor's own, and not for the vehicle's"
                                    : "are taken for the sensor's own, and not for a camera's")
            .T_body_sensor = Pose::Identity();
    const Pose mounting = turn_by(trial.reading[kMountRoll], trial.reading[kMountPitch]);
    if (!present.T_body_sensor && !mounting.linear().isIdentity())
        add("are taken for those of a level vehicle, and not for the tilted sensor's")
            .T_body_sensor = upright_turn(trial.reading);
    return all;
}

PoseSupport support_of(const PoseReading& reading, const NeighbourPairs& pairs, double reach_m) {
    if (pairs.empty()) return {};
    PoseSupport support{.share = pairs.fit_under(reading.poses).share,
                        .agreeing_share = pairs.agreeing_share(reading.poses)};
    const bool is_supported = support.agreeing_share >= kLeastAgreeing;
    // Scans that lie far apart need not overlap at all.
    support.verdict = is_supported                    ? Verdict::supported
                      : pairs.apart_m() < reach_m / 3 ? Verdict::contradicted
                                                      : Verdict::untested;
    return support;
}

}  // namespace

PoseSupport test_pose_readings(ReadingTrial& trial, Trajectory& trajectory, const Drive& scans,
                               double reach_m, bool is_flat) {
    // Scans that these poses move overlay equally well under any reading of them.
    if (!trajectory.has_headings || trial.moves_scans(trajectory)) return {};
    std::vector<PoseReading> all = list_readings(trial, trajectory, is_flat);
    for (PoseReading& reading : all) {
        try {
            reading.poses = place_scans(trial.recording, reading.trajectory, trial.reading).poses;
        } catch (const InputError&) {
            reading.poses.clear();
        }
    }
    const auto pairs_along = [&](const PoseReading& reading) {
        return NeighbourPairs(scans, reading.poses, trial.settings, reach_m, is_flat, trial.job);
    };
    std::size_t best = 0;
    PoseSupport support;
    PoseSupport first_support;
    if (!all[0].poses.empty()) {
        const NeighbourPairs pairs = pairs_along(all[0]);
        first_support = support_of(all[0], pairs, reach_m);
        double to_beat = pairs.fit_under(all[0].poses).closeness + kCloserBy;
        for (std::size_t i = 1; i < all.size(); ++i) {
            const double closeness =
                all[i].poses.empty() ? 0 : pairs.fit_under(all[i].poses).closeness;
            if (closeness > to_beat) std::tie(best, to_beat) = std::pair(i, closeness);
        }
        support = best == 0 ? first_support : support_of(all[best], pairs, reach_m);
    }
    // If the first reading has wrong positions, its pairs were no neighbours.
    const bool needs_own_pairs = support.verdict != Verdict::supported;
    for (std::size_t i = 1; i < all.size() && needs_own_pairs; ++i) {
        if (all[i].poses.empty()) continue;
        const PoseSupport own = support_of(all[i], pairs_along(all[i]), reach_m);
        if (own.verdict == Verdict::supported && own.share > support.share + kCloserBy)
            std::tie(best, support) = std::pair(i, own);
    }
    if (best == 0 || support.verdict != Verdict::supported) return first_support;

    trajectory = std::move(all[best].trajectory);
    trial.recording.warnings.push_back(fmt::format(
        "{}: to fit the scans, the poses {}. Then {:.0f} % of a scan lies on its neighbour, "
        "where {:.0f} % did.",
        trajectory.file.string(), all[best].words, 100 * support.share, 100 * first_support.share));
    return support;
}

}  // namespace loopscope
