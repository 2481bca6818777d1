#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

/// East and north in metres, as KITTI's own tools project them. The scale is true at the first
/// latitude rounded to 0.1°, so that drives in one town share a frame.
Eigen::Vector2d to_mercator(double longitude_deg, double latitude_deg, double first_latitude_deg) {
    constexpr double kEarthRadiusM = 6'378'137;
    const double scale_m =
        kEarthRadiusM * std::cos(to_radians(std::round(10 * first_latitude_deg) / 10));
    return {scale_m * to_radians(longitude_deg),
            scale_m * std::log(std::tan(kPi / 4 + to_radians(latitude_deg) / 2))};
}

/// An unsynced drive has OXTS records at 100 Hz, so only their times pair them with the scans.
void add_oxts_stamps(const fs::path& oxts, Trajectory& trajectory) {
    const fs::path file = find_entry(oxts, {"timestamps.txt"});
    if (file.empty()) return;
    try {
        const std::vector<std::int64_t> stamps = read_stamps(file);
        if (std::ranges::max(trajectory.ids) >= std::ssize(stamps))
            throw InputError(file, "has fewer times than there are OXTS files.");
        for (const int id : trajectory.ids) trajectory.stamps_ns.push_back(stamps.at(id));
    } catch (const InputError& error) {
        trajectory.warnings.push_back(fmt::format("{} The times are not used.", error.what()));
    }
}

/// A file for each scan, which begins with latitude, longitude, altitude, roll, pitch and yaw.
std::optional<Trajectory> read_oxts(const fs::path& folder, Job& job) {
    Trajectory trajectory{.file = folder, .form = "OXTS files"};
    double first_latitude_deg = 0;
    std::vector<std::string> failures;
    for (const fs::path& file : list_folder(folder)) {
        job.throw_if_cancelled();
        const double number = parse_number(file.stem().string()).value_or(-1);
        if (!(number >= 0 && number < 1e9)) continue;
        try {
            const std::vector<double> v = read_number_table(file)[0].values;
            if (v.size() < 6 || std::abs(v[0]) > 89 || std::abs(v[1]) > 360 || std::abs(v[2]) > 1e5)
                throw InputError(file,
                                 "does not begin with latitude, longitude, altitude, roll, pitch "
                                 "and yaw. Copy it again.");
            if (trajectory.poses.empty()) first_latitude_deg = v[0];
            const Eigen::Vector2d place = to_mercator(v[1], v[0], first_latitude_deg);
            trajectory.poses.push_back(
                from_euler({place.x(), place.y(), v[2]}, {v[3], v[4], v[5]}));
            trajectory.ids.push_back(static_cast<int>(number));
        } catch (const InputError& error) {
            failures.emplace_back(error.what());
        }
    }
    if (trajectory.poses.empty() && !failures.empty()) throw InputError(failures[0]);
    if (!failures.empty()) trajectory.warnings.push_back(failures[0]);
    return trajectory.poses.empty() ? std::nullopt : std::optional(std::move(trajectory));
}

}  // namespace

std::optional<Recording> locate_kitti_raw(const Opening& opening) {
    const fs::path drive =
        above_if_named(above_if_named(opening.path, {"data"}), {"velodyne_points"});
    const fs::path velodyne = find_entry(drive, {"velodyne_points"});
    Recording recording{.name = drive.filename(),
                        .folder = drive,
                        .scans = list_scans(find_entry(velodyne, {"data"}))};
    if (recording.scans.empty()) return std::nullopt;
    const fs::path oxts = find_entry(drive, {"oxts"});
    if (opening.source.poses.empty())
        recording.reference = read_oxts(find_entry(oxts, {"data"}), opening.job);
    if (!recording.reference) find_companions(drive, recording);
    recording.times_file = find_entry(velodyne, {"timestamps.txt"});
    if (!recording.reference) return recording;
    add_oxts_stamps(oxts, *recording.reference);

    fs::path calibration = find_entry(drive, {"calib_imu_to_velo.txt"});
    if (calibration.empty())
        calibration = find_entry(drive.parent_path(), {"calib_imu_to_velo.txt"});
    if (calibration.empty())
        recording.warnings.push_back(drive.string() +
                                     ": there is no calib_imu_to_velo.txt in or above it, so the "
                                     "car's usual mounting is taken.");
    recording.reference->T_body_sensor =
        (calibration.empty() ? from_euler({-0.8086759, 0.3195559, -0.7997231}, {0, 0, 0})
                             : read_rotation_and_translation(calibration))
            .inverse();
    return recording;
}

}  // namespace loopscope
