#include "core/io/drives/scan.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/drives/drive.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

Cloud read_points(const Drive& drive, std::size_t number, const ScanFile& file) {
    const Recording& recording = *drive.recording;
    try {
        if (recording.read_points) return recording.read_points(drive.records[number], file);
        return find_scan_format(recording.scan_format)->read(file);
    } catch (const std::bad_alloc&) {
        throw InputError(
            file.path,
            "there is not enough memory for its points. Check that it is a single scan.");
    }
}

/// Gives the valid points their phases.
void set_phases(const Cloud& stored, const std::vector<double>& times, Sweep& sweep) {
    if (times.size() != stored.size()) return;
    std::vector<double> valid;
    for (std::size_t i = 0; i < stored.size(); ++i) {
        if (is_valid_point(stored[i])) valid.push_back(times[i]);
    }
    if (valid.empty() ||
        !std::ranges::all_of(valid, [](double time) { return std::isfinite(time); }))
        return;
    const auto [first, last] = std::ranges::minmax(valid);
    if (last == first || !std::isfinite(last - first)) return;
    sweep.duration_s = sweep_duration_s(last - first);
    for (const double time : valid)
        sweep.phases.push_back(static_cast<float>((time - first) / (last - first) - 0.5));
}

/// `sweep` gets the phases of the points, unless it is null.
Scan read_as_measured(const Drive& drive, std::size_t number, const ParameterValues& settings,
                      Sweep* sweep) {
    std::vector<double> times;
    const double unit_m = metres_in(drive.reading[kScanUnit]);
    ScanFile file{.path = drive.scans.at(number),
                  .pixel_m = settings[kImagePixel],
                  .point_times = sweep != nullptr ? &times : nullptr};
    Pose T_scan_stored = upright_turn(drive.reading);
    if (!drive.T_stored_scan.empty()) {
        file.origin = drive.T_stored_scan[number].translation() / unit_m;
        T_scan_stored.linear() = drive.T_stored_scan[number].linear().transpose();
    }
    T_scan_stored.linear() *= unit_m;

    Scan scan{.cloud = read_points(drive, number, file), .from_image = drive.has_images()};
    const std::size_t stored = scan.cloud.size();
    if (!file.origin.isZero(0)) drop_invalid(scan.cloud, -file.origin.cast<float>());
    if (!T_scan_stored.linear().isIdentity(0))
        scan.cloud = transformed(std::move(scan.cloud), T_scan_stored);

    if (sweep != nullptr) set_phases(scan.cloud, times, *sweep);
    if (const std::size_t absurd = keep_valid_points(scan.cloud); absurd > stored / 20) {
        throw InputError(file.path,
                         fmt::format("{} of {} lie over 100 km from the sensor. If they are in a "
                                     "world frame, set {}=world; if in millimetres, {}=mm. Else "
                                     "check the format, which is taken to be {}.",
                                     with_commas(absurd), counted(stored, "point"), kScanFrame.name,
                                     kScanUnit.name, drive.recording->scan_format));
    }
    scan.dropped = stored - scan.cloud.size();
    if (scan.cloud.empty()) {
        throw InputError(
            file.path,
            fmt::format("has no valid point ({} not finite, all zero or over 100 km away). "
                        "Export the scan again, or remove it.",
                        with_commas(scan.dropped)));
    }
    return scan;
}

}  // namespace

Scan read_scan(const Drive& drive, std::size_t number, const ParameterValues& settings) {
    if (!drive.sessions.empty()) {
        const auto [session, own] = drive.session_of(number);
        return read_scan(*drive.sessions[session], own, settings);
    }
    if (drive.sweep_motions.empty()) return read_as_measured(drive, number, settings, nullptr);
    Sweep sweep;
    Scan scan = read_as_measured(drive, number, settings, &sweep);
    sweep.cloud = std::move(scan.cloud);
    scan.cloud = deskewed(sweep, drive.sweep_motions[number]);
    return scan;
}

Sweep read_sweep(const Drive& drive, std::size_t number, const ParameterValues& settings) {
    Sweep sweep;
    sweep.cloud = read_as_measured(drive, number, settings, &sweep).cloud;
    return sweep;
}

Scan read_scan(const fs::path& file, const ParameterValues& settings) {
    return read_scan(read_lone_scan({file}), 0, settings);
}

}  // namespace loopscope
