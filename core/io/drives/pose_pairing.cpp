#include "core/io/drives/pose_pairing.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/bags/messages.h"
#include "core/io/poses/file_names.h"
#include "core/io/poses/stamps.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

using Stamps = std::vector<std::int64_t>;

constexpr std::int64_t kSameTimeNs = 10'000'000;

// A recorder subscribes to one topic after another, and a 2-D LiDAR's robot moves little meanwhile.
constexpr std::int64_t kSameTimeOfLaserNs = 500'000'000;

std::optional<PoseMatch> match_at(const Stamps& stamps, std::int64_t stamp, double widest_gap_ns,
                                  std::int64_t same_ns) {
    const std::size_t after = std::ranges::lower_bound(stamps, stamp) - stamps.begin();
    if (after > 0 && after < stamps.size()) {
        const auto gap_ns = static_cast<double>(stamps[after] - stamps[after - 1]);
        if (gap_ns <= widest_gap_ns)
            return PoseMatch{after - 1, after,
                             static_cast<double>(stamp - stamps[after - 1]) / gap_ns};
    }
    if (after < stamps.size() && stamps[after] - stamp <= same_ns) return PoseMatch{after, after};
    if (after > 0 && stamp - stamps[after - 1] <= same_ns) return PoseMatch{after - 1, after - 1};
    return std::nullopt;
}

Stamps pose_stamps(const Trajectory& trajectory, const ParameterValues& reading) {
    const double unit_ns = nanoseconds_in(reading[kTimeUnit]);
    if (unit_ns == 0 || trajectory.time_unit_ns == 0) return trajectory.stamps_ns;
    return to_stamps_ns({trajectory.stamps_ns.begin(), trajectory.stamps_ns.end()},
                        unit_ns / trajectory.time_unit_ns, trajectory.file);
}

std::size_t count_paired(const Pairing& pairing) {
    return std::ranges::count(pairing.of_scan, true, &std::optional<PoseMatch>::has_value);
}

Pairing at_times(const Stamps& scans, const Stamps& poses, const ParameterValues& reading,
                 std::int64_t same_ns) {
    Pairing pairing{.rule = "by time"};
    const double offset_ns = 1e9 * reading[kTimeOffset];
    for (const std::int64_t stamp : scans) {
        const bool is_a_time = std::abs(static_cast<double>(stamp) + offset_ns) < 4.5e18;
        pairing.of_scan.push_back(is_a_time ? match_at(poses, stamp + std::llround(offset_ns),
                                                       1e9 * reading[kWidestGap], same_ns)
                                            : std::nullopt);
    }
    return pairing;
}

/// Counts the scans whose time is that of a pose, as far as a text file keeps it.
std::size_t count_coinciding(const Stamps& scans, const Stamps& sorted_poses) {
    constexpr std::int64_t kRoundingNs = 100'000;
    return std::ranges::count_if(scans, [&](std::int64_t stamp) {
        return match_at(sorted_poses, stamp, -1, kRoundingNs).has_value();
    });
}

/// KISS-ICP gives each pose the time at which its scan was recorded.
bool is_stamped_on_arrival(const Recording& recording, const Stamps& sorted_poses) {
    const std::size_t arrivals = count_coinciding(recording.arrivals_ns, sorted_poses);
    return 10 * arrivals >= 9 * std::min(recording.scans.size(), sorted_poses.size()) &&
           arrivals > count_coinciding(recording.stamps_ns, sorted_poses);
}

/// Receivers often give one fix a second, and miss one now and then.
ParameterValues with_gap_for_fixes(ParameterValues reading, const Stamps& sorted) {
    constexpr double kBridgedFixes = 2.5;
    constexpr double kLongestGapS = 5;
    std::vector<double> steps_s;
    for (std::size_t i = 1; i < sorted.size(); ++i)
        steps_s.push_back(static_cast<double>(sorted[i] - sorted[i - 1]) / 1e9);
    if (!reading.contains(kWidestGap))
        reading.set(kWidestGap,
                    std::clamp(kBridgedFixes * median(steps_s), reading[kWidestGap], kLongestGapS));
    return reading;
}

Pairing by_time(const Recording& recording, const Trajectory& trajectory, const Stamps& poses,
                ParameterValues reading) {
    const fs::path& file = trajectory.file;
    std::vector<std::size_t> order(poses.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t pose) { return poses[pose]; });
    Stamps sorted = poses;
    std::ranges::sort(sorted);

    if (!trajectory.projection.empty()) reading = with_gap_for_fixes(std::move(reading), sorted);
    const std::int64_t same_ns =
        is_laser_scan_type(recording.scan_format) ? kSameTimeOfLaserNs : kSameTimeNs;
    Pairing pairing = at_times(recording.stamps_ns, sorted, reading, same_ns);
    if (recording.is_bag() &&
        (count_paired(pairing) == 0 ||
         (reading[kTimeOffset] == 0 && is_stamped_on_arrival(recording, sorted)))) {
        pairing = at_times(recording.arrivals_ns, sorted, reading, same_ns);
        pairing.warnings.push_back(file.string() +
                                   ": the clouds are stamped by another clock than the poses, so "
                                   "the times at which they were recorded are used.");
    }
    for (std::optional<PoseMatch>& match : pairing.of_scan) {
        if (match) match = PoseMatch{order[match->before], order[match->after], match->share};
    }
    if (sorted != poses)
        pairing.warnings.push_back(fmt::format(
            "{}: its rows are out of order, first at pose {}, so they are sorted by time. If it "
            "holds two runs, split it.",
            file.string(), std::ranges::is_sorted_until(poses) - poses.begin() + 1));
    return pairing;
}

InputError no_common_time(const Recording& recording, const Stamps& poses, const fs::path& file,
                          const ParameterValues& reading) {
    return {
        file,
        fmt::format(
            "none of its times is near a scan's, or they are over {} s apart. Check that it "
            "belongs to this drive. If it has another clock, {}={:.3f} makes both start together; "
            "{} and {} may help too.",
            reading[kWidestGap], kTimeOffset.name,
            (static_cast<double>(std::ranges::min(poses)) -
             static_cast<double>(recording.stamps_ns[0])) /
                1e9,
            kTimeUnit.name, kWidestGap.name)};
}

/// Whether there is a pose for each scan, and each scan is nearest in time to its own.
bool is_in_step(const Stamps& scans, const Stamps& poses) {
    if (scans.size() != poses.size() || !std::ranges::is_sorted(poses)) return false;
    for (std::size_t i = 0; i < scans.size(); ++i) {
        const auto apart = [&](std::size_t pose) { return std::abs(poses[pose] - scans[i]); };
        if ((i > 0 && apart(i - 1) < apart(i)) || (i + 1 < poses.size() && apart(i + 1) < apart(i)))
            return false;
    }
    return true;
}

Pairing by_id(const std::vector<int>& numbers, const std::vector<int>& ids) {
    Pairing pairing{.rule = "by file number"};
    // Some writers count the poses from 1 and the files from 0.
    const int shift = !numbers.empty() && !ids.empty() && numbers[0] == 0 && ids[0] == 1 &&
                              ids.back() == std::ssize(ids) && ids.back() == numbers.back() + 1
                          ? 1
                          : 0;
    for (int number : numbers) {
        number += shift;
        const std::size_t at = std::ranges::lower_bound(ids, number) - ids.begin();
        pairing.of_scan.push_back(
            at < ids.size() && ids[at] == number ? std::optional(PoseMatch{at, at}) : std::nullopt);
    }
    return pairing;
}

/// Pairs by line number, for a drive that lacks some scan files. The files count from 0 or from 1.
std::optional<Pairing> by_line(const std::vector<int>& numbers, const std::vector<fs::path>& scans,
                               std::size_t poses) {
    if (numbers.empty() || numbers.size() >= poses) return std::nullopt;
    std::vector<int> lines(poses);
    std::iota(lines.begin(), lines.end(), numbers.back() == std::ssize(lines) ? 1 : 0);
    Pairing pairing = by_id(numbers, lines);
    if (count_paired(pairing) < numbers.size()) return std::nullopt;
    const std::size_t first_gap = std::ranges::mismatch(numbers, lines).in1 - numbers.begin();
    const fs::path& beside = scans[std::max<std::size_t>(first_gap, 1) - 1];
    pairing.warnings.push_back(fmt::format(
        "{}: scan files are missing for {} of the {}, the first {} {}. The others are paired with "
        "their poses by file number. Copy the missing files to use the whole drive.",
        beside.parent_path().string(), with_commas(poses - numbers.size()), counted(poses, "pose"),
        first_gap == 0 ? "before" : "after", beside.filename().string()));
    return pairing;
}

Pairing by_name(const std::vector<fs::path>& scans, const std::vector<std::string>& names) {
    std::map<fs::path, std::size_t> rows;
    for (std::size_t row = 0; row < names.size(); ++row) rows[fs::path(names[row]).stem()] = row;
    Pairing pairing{.rule = "by file name"};
    for (const fs::path& scan : scans) {
        const auto row = rows.find(scan.stem());
        pairing.of_scan.push_back(
            row == rows.end() ? std::nullopt : std::optional(PoseMatch{row->second, row->second}));
    }
    return pairing;
}

Pairing in_order(std::size_t scans, std::size_t poses) {
    Pairing pairing{.of_scan = std::vector<std::optional<PoseMatch>>(scans), .rule = "in order"};
    for (std::size_t i = 0; i < std::min(scans, poses); ++i) pairing.of_scan[i] = PoseMatch{i, i};
    return pairing;
}

}  // namespace

Pairing pair_poses(const Recording& recording, const Trajectory& trajectory,
                   const ParameterValues& reading) {
    const std::size_t scans = recording.scans.size();
    const std::size_t poses = trajectory.poses.size();
    if (!trajectory.scan_names.empty()) {
        Pairing named = by_name(recording.scans, trajectory.scan_names);
        if (count_paired(named) > 0) return named;
    }
    // Reading the names of a long drive takes a while, and they count only if the totals differ.
    const std::vector<int> numbers =
        scans == poses ? std::vector<int>() : numbers_in_names(recording.scans);
    Pairing by_number = by_id(numbers, trajectory.ids);
    if (!recording.stamps_ns.empty() && !trajectory.stamps_ns.empty()) {
        const Stamps stamps = pose_stamps(trajectory, reading);
        const bool must_use_time = recording.is_bag() || reading[kTimeOffset] != 0;
        if (!must_use_time && is_in_step(recording.stamps_ns, stamps))
            return in_order(scans, poses);
        Pairing timed = by_time(recording, trajectory, stamps, reading);
        // Two clocks that both start near zero can meet by chance, for a few scans.
        const bool is_chance = !must_use_time && scans == poses && 2 * count_paired(timed) < scans;
        if (count_paired(timed) > 0 && !is_chance) return timed;
        if (must_use_time || (scans != poses && count_paired(by_number) == 0))
            throw no_common_time(recording, stamps, trajectory.file, reading);
    }
    if (scans == poses) return in_order(scans, poses);
    if (count_paired(by_number) > 0) return by_number;
    if (auto pairing = by_line(numbers, recording.scans, poses)) return std::move(*pairing);
    if (recording.poses_may_lag || (trajectory.is_cut && poses < scans))
        return in_order(scans, poses);
    throw InputError(
        trajectory.file,
        fmt::format(
            "has {} for {}, and neither times nor file numbers pair them. If it is cut off, copy "
            "it again; else give one pose a scan, or TUM poses and a times.txt for the scans.",
            counted(poses, "pose"), counted(scans, "scan")));
}

}  // namespace loopscope
