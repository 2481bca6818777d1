#include "core/io/layouts/recording.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/file_names.h"
#include "core/io/poses/stamps.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

void check_format(const std::string& format) {
    const std::vector<std::string> names = format_names();
    if (format.empty() || std::ranges::count(names, format) > 0) return;
    throw UsageError(
        fmt::format("There is no format {}. The formats are: {}.", excerpt(format), join(names)));
}

/// A data set's name stands for its scans' format too.
const ScanFormat* scan_format_meant(const std::string& format) {
    return find_scan_format(format == "mulran" ? "kitti" : format);
}

Recording locate(const DriveSource& source, Job& job) {
    std::error_code error;
    if (!fs::exists(source.path, error))
        throw InputError(source.path, "no such folder or file. Check the path.");
    const Opening opening{tidy_path(source.path), source, job};
    const auto found_by = [&](const Layout& layout) {
        std::optional<Recording> recording = layout.locate(opening);
        if (recording) recording->layout = layout.name;
        return recording;
    };
    const ScanFormat* scan_format = scan_format_meant(source.format);
    if (const Layout* named = find_layout(source.format)) {
        if (auto recording = found_by(*named)) {
            if (recording->scan_format.empty() && scan_format != nullptr &&
                extension_of(recording->scans[0]) == scan_format->extension)
                recording->scan_format = scan_format->name;
            return std::move(*recording);
        }
        if (scan_format == nullptr)
            throw InputError(
                source.path,
                fmt::format(
                    "is not in the {} layout. Leave out --format to have the layout detected.",
                    source.format));
    }
    for (const Layout& layout : kLayouts) {
        auto recording = found_by(layout);
        if (!recording) continue;
        if (scan_format != nullptr && !recording->has_messages())
            recording->scan_format = scan_format->name;
        return std::move(*recording);
    }
    if (!fs::is_directory(source.path, error))
        throw InputError(
            source.path,
            "is a file, and not a bag or a CARMEN log. Open the folder that holds the drive.");
    Recording companions;
    find_companions(opening.path, companions);
    if (const fs::path& file =
            companions.pose_file.empty() ? companions.odometry_file : companions.pose_file;
        !file.empty())
        throw InputError(
            source.path,
            fmt::format("no scans found, only the trajectory {}. Open the bag or the "
                        "scans that it was made from, and name it with --odometry if it "
                        "drifts, or else with --poses.",
                        file.filename().string()));
    throw InputError(
        source.path,
        "no scans found. Open a bag, a data set's sequence, a SLAM dump, or a folder that has "
        ".bin, .pcd, .ply, .las, .npy, .xyz or numbered .png files in it or directly below it.");
}

void read_trajectories(const DriveSource& source, Recording& recording) {
    const auto read = [&](const fs::path& file) {
        Trajectory trajectory = read_trajectory(file);
        trajectory.is_from_above =
            recording.has_companions_above && file != source.poses && file != source.odometry;
        if (!recording.adapt) return trajectory;
        recording.adapt(trajectory);
        std::ranges::for_each(trajectory.alternatives, recording.adapt);
        return trajectory;
    };
    // A file that is only an extra must not stop the drive from opening.
    const auto read_or_warn = [&](const fs::path& file, bool is_extra, std::string_view what) {
        std::optional<Trajectory> trajectory;
        try {
            trajectory = read(file);
        } catch (const InputError& error) {
            if (!is_extra) throw;
            recording.warnings.push_back(fmt::format("{} The {} not used.", error.what(), what));
        }
        return trajectory;
    };
    if (!recording.pose_file.empty())
        recording.reference =
            read_or_warn(recording.pose_file,
                         recording.has_companions_above && source.poses.empty(), "poses are");
    if (!recording.odometry_file.empty())
        recording.odometry = read_or_warn(
            recording.odometry_file,
            (recording.reference || recording.has_companions_above) && source.odometry.empty(),
            "odometry is");
}

/// The times file's stamps for the scans that are there; empty if its lines cannot be matched.
std::vector<std::int64_t> stamps_from_file(const Recording& recording) {
    std::vector<std::int64_t> lines = read_stamps(recording.times_file);
    if (lines.size() == recording.scans.size()) return lines;
    const std::vector<int> numbers = numbers_in_names(recording.scans);
    if (numbers.empty() || numbers.back() > std::ssize(lines) || numbers.size() > lines.size())
        throw InputError(recording.times_file,
                         fmt::format("has {} for {}.", counted(lines.size(), "time"),
                                     counted(recording.scans.size(), "scan")));
    const int first = numbers.back() == std::ssize(lines) ? 1 : 0;
    std::vector<std::int64_t> stamps;
    for (const int number : numbers) stamps.push_back(lines[std::max(number - first, 0)]);
    return stamps;
}

/// Names in which the nanoseconds are not padded do not sort by time.
void sort_by_stamps(Recording& recording) {
    if (recording.read_points || std::ranges::is_sorted(recording.stamps_ns)) return;
    std::vector<std::pair<std::int64_t, fs::path>> timed;
    for (std::size_t i = 0; i < recording.scans.size(); ++i)
        timed.emplace_back(recording.stamps_ns[i], recording.scans[i]);
    std::ranges::sort(timed);
    for (std::size_t i = 0; i < timed.size(); ++i)
        std::tie(recording.stamps_ns[i], recording.scans[i]) = timed[i];
}

void find_stamps(Recording& recording) {
    try {
        if (!recording.times_file.empty()) recording.stamps_ns = stamps_from_file(recording);
    } catch (const InputError& error) {
        recording.warnings.push_back(fmt::format("{} The times are not used.", error.what()));
    }
    if (recording.stamps_ns.size() == recording.scans.size()) return;
    recording.stamps_ns = stamps_in_names(recording.scans);
    sort_by_stamps(recording);
}

void warn_of_strays(Recording& recording) {
    const fs::path& first = recording.scans.front();
    if (first.parent_path() != recording.scans.back().parent_path() || is_text_file(first) ||
        recording.layout == "lio-sam")
        return;
    const std::set<fs::path> scans(recording.scans.begin(), recording.scans.end());
    std::vector<fs::path> strays = list_folder(first.parent_path());
    std::erase_if(strays, [&](const fs::path& file) {
        return extension_of(file) != extension_of(first) || scans.contains(file) ||
               holds_poses(file);
    });
    if (strays.empty()) return;
    recording.warnings.push_back(
        fmt::format("{}: left out {} not named like the scans, the first being {}.",
                    first.parent_path().string(), counted(strays.size(), "file"),
                    strays[0].filename().string()));
}

}  // namespace

Recording read_recording(const DriveSource& source, Job& job) {
    check_format(source.format);
    Recording recording = locate(source, job);
    if (!source.poses.empty()) recording.pose_file = source.poses;
    if (!source.odometry.empty()) recording.odometry_file = source.odometry;
    if ((!source.topic.empty() && recording.topic.offered.empty()) ||
        (!(source.pose_topic + source.odometry_topic).empty() && !recording.is_bag()))
        recording.warnings.push_back(
            fmt::format("{}: the {} layout has no such topics, so naming one has no effect.",
                        recording.name, recording.layout));
    if (find_layout(recording.layout)->is_stereo) return recording;

    if (recording.scan_format.empty())
        recording.scan_format = detect_scan_format(recording.scans).name;
    read_trajectories(source, recording);
    if (recording.has_messages()) return recording;
    find_stamps(recording);
    warn_of_strays(recording);
    return recording;
}

Recording lone_scan(const DriveSource& source) {
    check_format(source.format);
    const ScanFormat* format = scan_format_meant(source.format);
    if (format == nullptr && !source.format.empty())
        throw UsageError(
            fmt::format("{} is a folder's layout, and {} is a single scan. Leave out --format, or "
                        "name a scan format.",
                        source.format, source.path.string()));
    return {.name = source.path.string(),
            .scans = {source.path},
            .scan_format = (format != nullptr ? *format : detect_scan_format({source.path})).name};
}

std::vector<std::string> format_names() {
    std::vector<std::string> names;
    for (const Layout& layout : kLayouts) names.push_back(layout.name);
    for (const ScanFormat& format : scan_formats()) {
        if (find_layout(format.name) == nullptr) names.push_back(format.name);
    }
    return names;
}

void report_left_out(const std::vector<std::string>& failures, std::string_view noun,
                     Recording& recording) {
    if (failures.empty()) return;
    if (recording.scans.empty()) throw InputError(failures[0]);
    recording.warnings.push_back(fmt::format("{} Left out {} for such reasons.", failures[0],
                                             counted(failures.size(), noun)));
}

}  // namespace loopscope
