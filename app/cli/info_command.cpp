#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/scan.h"
#include "core/io/stereo_odometry.h"
#include "core/registration/pose_graph.h"
#include "core/study/data_check.h"
#include "core/study/open_drive.h"

namespace loopscope::cli {
namespace {

/// The same facts for people and for programs.
struct Facts {
    std::string text;
    Json json;
    std::vector<std::string> warnings;
};

void add_profile(const ScanProfile& profile, Facts& facts) {
    facts.json["has_ground"] = profile.has_ground;
    facts.json["sensor_height_m"] = profile.has_ground ? Json(profile.sensor_height_m) : Json();
    facts.json["tilt_deg"] = profile.has_ground ? Json(profile.tilt_deg) : Json();
    facts.json["reach_m"] = profile.reach_m;
    facts.text += row("ground", profile.has_ground
                                    ? fmt::format("{:.2f} m below the sensor, tilted up to {:.1f}°",
                                                  profile.sensor_height_m, profile.tilt_deg)
                                    : "none seen");
    facts.text += row("structure reaches", fmt::format("{:.0f} m", profile.reach_m));
}

Facts scan_facts(const std::filesystem::path& file, const Settings& settings) {
    const Scan scan = read_scan(file, settings);
    Eigen::AlignedBox3f box;
    for (const Point& point : scan.cloud) box.extend(Eigen::Vector3f(point.x, point.y, point.z));
    InputTrouble trouble;
    trouble.add(scan.dropped, "");

    Facts facts{.text = file.string() + "\n", .warnings = trouble.warnings(file.string(), "scan")};
    facts.json = {{"points", scan.cloud.size()},
                  {"dropped_points", scan.dropped},
                  {"has_intensity", has_intensity(scan.cloud)},
                  {"min_m", {box.min().x(), box.min().y(), box.min().z()}},
                  {"max_m", {box.max().x(), box.max().y(), box.max().z()}}};
    facts.text += row("points", with_commas(scan.cloud.size()));
    facts.text += row("intensity", has_intensity(scan.cloud) ? "yes" : "none");
    for (int axis = 0; axis < 3; ++axis) {
        facts.text += row(std::string(1, "xyz"[axis]),
                          fmt::format("{:.1f} to {:.1f} m", box.min()[axis], box.max()[axis]));
    }
    add_profile(make_profile({measure_scan(scan.cloud, !scan.from_image)}), facts);
    return facts;
}

void add_trajectory(const Drive& drive, const Settings& settings, Facts& facts) {
    facts.json["poses"] = drive.poses.size();
    facts.json["has_odometry"] = !drive.odometry.empty();
    if (drive.poses.empty()) {
        facts.warnings.push_back(drive.name +
                                 ": no reference poses were found. Put a KITTI or TUM poses.txt "
                                 "beside the scans, or name the file with --poses.");
        return;
    }
    const Schedule schedule = schedule_within(drive.poses, settings);
    const auto revisits = std::ranges::count_if(
        nearest_places(schedule, drive.poses, drive.poses, settings),
        [&](const NearestPlace& place) { return place.is_within(settings[kRadius]); });
    std::string odometry = "none";
    facts.json["pose_file"] = drive.pose_file.string();
    facts.json["length_m"] = path_length_m(drive.poses);
    if (!drive.odometry.empty()) {
        const double error_m = trajectory_error_m(drive.odometry, drive.poses);
        facts.json["odometry_error_m"] = error_m;
        odometry = fmt::format("{:.2f} m from the reference (RMS, once aligned)", error_m);
    }
    facts.json["keyframes"] = schedule.queries.size();
    facts.json["revisits"] = revisits;
    facts.text += row("poses", drive.pose_file.string());
    facts.text += row("odometry", odometry);
    facts.text += row("length", fmt::format("{:.0f} m", path_length_m(drive.poses)));
    facts.text += row("protocol", describe_protocol(settings, false));
    facts.text += row("keyframes", with_commas(schedule.queries.size()));
    facts.text += row("revisits", with_commas(revisits));
}

void add_points(const Drive& drive, const Settings& settings, Job& job, Facts& facts) {
    const ScanProfile profile = profile_drives({&drive}, settings, job);
    const DataCheck check = check_drive(drive, settings, job);
    for (std::string& warning : check.trouble.warnings(drive.name, "scan"))
        facts.warnings.push_back(std::move(warning));
    facts.json["unreadable_scans"] = check.trouble.failures.size();
    facts.json["median_points"] = check.median_points;
    facts.json["dropped_points"] = check.trouble.dropped_points;
    facts.text +=
        row("points a scan",
            fmt::format("{} ({} to {})", with_commas(check.median_points),
                        with_commas(check.fewest_points), with_commas(check.most_points)));
    add_profile(profile, facts);
}

void add_keyframe_ids(const StereoHistory& history, Facts& facts) {
    std::vector<int> ids;
    ids.reserve(history.keyframe_of_scan.size());
    for (const int keyframe : history.keyframe_of_scan) ids.push_back(history.ids[keyframe]);
    facts.json["scan_ids"] = ids;
    facts.text += row("imitated at", fmt::format("ids {} to {}, of {}", ids.front(), ids.back(),
                                                 counted(history.ids.size(), "odometry keyframe")));
}

Facts drive_facts(const DriveSource& source, const Settings& settings, Job& job) {
    const Drive drive = open_drive(source, job);
    Facts facts{.text = drive.name + (drive.simulated ? " (simulated)\n" : "\n"),
                .warnings = drive.warnings};
    facts.json = {{"name", drive.name},
                  {"format", drive.format},
                  {"simulated", drive.simulated},
                  {"scans", drive.scans.size()}};
    facts.text += row("layout", drive.format);
    facts.text += row("scans", with_commas(drive.scans.size()));
    if (drive.stereo) add_keyframe_ids(*drive.stereo, facts);
    if (drive.stereo && drive.stereo->hosted.empty()) {
        facts.warnings.push_back(drive.scans.front().string() +
                                 ": no such file. Without its points no method can run.");
    } else {
        add_points(drive, settings, job, facts);
    }
    add_trajectory(drive, settings, facts);
    return facts;
}

}  // namespace

Report run_info(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const std::filesystem::path& path = project.drive.path;
    const bool is_one_scan = !std::filesystem::is_directory(path) &&
                             (is_scan_file(path) || std::filesystem::exists(path));
    if (is_one_scan && !(project.drive.poses.empty() && project.drive.format.empty())) {
        throw UsageError(
            "--poses and --format are for a drive's folder, and this is a single file.");
    }
    const Settings& settings = project.configuration.overrides;
    Facts facts =
        is_one_scan ? scan_facts(path, settings) : drive_facts(project.drive, settings, job);
    facts.json["warnings"] = facts.warnings;
    return {arguments.json ? to_output(facts.json) : facts.text, facts.warnings};
}

}  // namespace loopscope::cli
