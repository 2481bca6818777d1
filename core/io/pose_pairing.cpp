#include "core/io/pose_pairing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

using Paired = std::vector<std::optional<Pose>>;

constexpr std::int64_t kWidestGapNs = 1'000'000'000;
constexpr std::int64_t kSameTimeNs = 10'000'000;
constexpr std::int64_t kEarliestEpochNs = 100'000'000'000'000'000;  // 1973

std::optional<Pose> pose_at(const Trajectory& trajectory, std::int64_t stamp) {
    const std::vector<std::int64_t>& stamps = trajectory.stamps_ns;
    const std::size_t after = std::ranges::lower_bound(stamps, stamp) - stamps.begin();
    if (after > 0 && after < stamps.size() && stamps[after] - stamps[after - 1] <= kWidestGapNs) {
        const double share = static_cast<double>(stamp - stamps[after - 1]) /
                             static_cast<double>(stamps[after] - stamps[after - 1]);
        return interpolate(trajectory.poses[after - 1], trajectory.poses[after], share);
    }
    if (after < stamps.size() && stamps[after] - stamp <= kSameTimeNs)
        return trajectory.poses[after];
    if (after > 0 && stamp - stamps[after - 1] <= kSameTimeNs) return trajectory.poses[after - 1];
    return std::nullopt;
}

Paired pair_by_time(const std::vector<std::int64_t>& stamps, const Trajectory& trajectory,
                    const fs::path& pose_file) {
    if (!std::ranges::is_sorted(trajectory.stamps_ns)) {
        throw InputError(pose_file, "its times are not in rising order. Sort its lines by time.");
    }
    Paired paired;
    for (const std::int64_t stamp : stamps) paired.push_back(pose_at(trajectory, stamp));
    if (std::ranges::count(paired, false, &std::optional<Pose>::has_value) == std::ssize(paired)) {
        throw InputError(pose_file,
                         "none of its times is near a scan's. Check that it belongs to "
                         "this drive and uses the same clock.");
    }
    return paired;
}

/// The pose line that each file's name gives, if all names are numbers of lines that exist.
std::vector<std::size_t> line_numbers(const DriveFiles& files, std::size_t poses) {
    std::vector<std::size_t> numbers;
    for (const fs::path& scan : files.scans) {
        const double number = parse_number(scan.stem().string()).value_or(-1);
        if (!(number >= 0 && number <= static_cast<double>(poses)) ||
            number != std::floor(number)) {
            return {};
        }
        numbers.push_back(static_cast<std::size_t>(number));
    }
    if (numbers.back() == poses) {  // the files count from 1
        if (numbers.front() == 0) return {};
        for (std::size_t& number : numbers) --number;
    }
    return numbers;
}

std::string missing_scans_warning(const DriveFiles& files, const std::vector<std::size_t>& numbers,
                                  std::size_t poses) {
    std::size_t first_gap = 0;
    while (first_gap < numbers.size() && numbers[first_gap] == first_gap) ++first_gap;
    const fs::path& beside = files.scans[std::max<std::size_t>(first_gap, 1) - 1];
    return fmt::format(
        "{}: scan files are missing for {} of the {}, the first {} {}. The others "
        "are paired with their poses by file number. Copy the missing files to use "
        "the whole drive.",
        beside.parent_path().string(), with_commas(poses - numbers.size()), counted(poses, "pose"),
        first_gap == 0 ? "before" : "after", beside.filename().string());
}

}  // namespace

std::vector<std::int64_t> scan_stamps(const DriveFiles& files) {
    std::vector<std::int64_t> stamps;
    if (!files.times.empty()) stamps = read_stamps(files.times);
    if (stamps.size() == files.scans.size()) return stamps;
    stamps.clear();
    for (const fs::path& scan : files.scans) {
        const auto stamp = parse_stamp_ns(scan.stem().string());
        if (!stamp || *stamp < kEarliestEpochNs) return {};
        stamps.push_back(*stamp);
    }
    return stamps;
}

Paired pair_poses(const DriveFiles& files, const Trajectory& trajectory, const fs::path& pose_file,
                  std::vector<std::string>& warnings) {
    const std::vector<Pose>& poses = trajectory.poses;
    Paired paired(poses.begin(), poses.end());
    if (poses.size() == files.scans.size()) return paired;

    if (!trajectory.stamps_ns.empty()) {
        const auto stamps = scan_stamps(files);
        if (!stamps.empty()) return pair_by_time(stamps, trajectory, pose_file);
    }
    const auto numbers = line_numbers(files, poses.size());
    if (!numbers.empty() && numbers.size() < poses.size()) {
        warnings.push_back(missing_scans_warning(files, numbers, poses.size()));
        paired.clear();
        for (const std::size_t number : numbers) paired.emplace_back(poses[number]);
        return paired;
    }
    if (files.poses_may_lag) {
        paired.resize(files.scans.size());
        return paired;
    }
    throw InputError(
        pose_file, fmt::format("has {} for {}, and neither times nor file numbers pair them. If "
                               "it is cut off, copy it again; else give one pose a scan, or TUM "
                               "poses and a times.txt for the scans.",
                               counted(poses.size(), "pose"), counted(files.scans.size(), "scan")));
}

}  // namespace loopscope
