#include <fmt/format.h>
#include <algorithm>
#include <array>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/check/findings.h"
#include "core/check/reading_summary.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/trajectory_error.h"
#include "core/io/bags/bag.h"
#include "core/io/drives/scan.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/named_columns.h"
#include "core/io/poses/pose_columns.h"
#include "core/io/scans/scan_format.h"
#include "core/mapping/graph/pose_graph.h"
#include "core/project/open_drive.h"

namespace loopscope::cli {
namespace {

constexpr std::array kTrajectoryExtensions = {".txt", ".csv", ".tum", ".kitti", ".g2o", ".json"};

/// The same facts for people and for programs.
struct Facts {
    std::string text;
    Json json;
    std::vector<std::string> warnings;
};

void add_profile(const ScanProfile& profile, Facts& facts) {
    facts.json["is_planar"] = profile.is_flat;
    facts.json["has_ground"] = profile.has_ground;
    facts.json["sensor_height_m"] = profile.has_ground ? Json(profile.sensor_height_m) : Json();
    facts.json["tilt_deg"] = profile.has_ground ? Json(profile.tilt_deg) : Json();
    facts.json["reach_m"] = profile.reach_m;
    facts.text += row("ground", profile.has_ground
                                    ? fmt::format("{:.2f} m below the sensor, tilted up to {:.1f}°",
                                                  profile.sensor_height_m, profile.tilt_deg)
                                : profile.is_flat ? "none, as the sensor is a 2-D LiDAR"
                                                  : "none seen");
    facts.text += row("structure reaches", fmt::format("{:.0f} m", profile.reach_m));
}

void add_findings(const Drive& drive, const std::vector<Finding>& findings, Facts& facts) {
    facts.text += "\nData check\n";
    for (const Finding& finding : findings) {
        facts.json["findings"].push_back(
            {{"check", finding.check},
             {"level", finding.level_name()},
             {"message", finding.message},
             {"fix", finding.fix ? Json(finding.fix->options()) : Json()}});
        facts.text += fmt::format("  {:<9}{:<15}{}\n", finding.level_name(), finding.title(),
                                  finding.message);
        if (finding.fix)
            facts.text +=
                fmt::format("{:26}{}: {}\n", "", finding.fix->label, finding.fix->options());
        if (finding.level == Finding::Level::problem)
            facts.warnings.push_back(drive.name + ": " + finding.sentence());
    }
}

Facts scan_facts(const Project& project, Job& job) {
    const fs::path& file = project.drive.path;
    const ParameterValues& settings = project.user_config.overrides;
    const Drive drive = read_lone_scan(project.drive);
    const Scan scan = read_scan(drive, 0, settings);
    Eigen::AlignedBox3f box;
    for (const Point& point : scan.cloud) box.extend(Eigen::Vector3f(point.x, point.y, point.z));
    ReadErrors trouble;
    trouble.add(scan.dropped, "");

    Facts facts{.text = file.string() + "\n", .warnings = trouble.warnings(file.string(), "scan")};
    facts.warnings.insert(facts.warnings.end(), drive.warnings.begin(), drive.warnings.end());
    facts.json = {{"scan_format", drive.recording->scan_format},
                  {"points", scan.cloud.size()},
                  {"dropped_points", scan.dropped},
                  {"has_intensity", has_intensity(scan.cloud)},
                  {"min_m", {box.min().x(), box.min().y(), box.min().z()}},
                  {"max_m", {box.max().x(), box.max().y(), box.max().z()}}};
    for (const auto& [label, text] : describe_reading(drive)) facts.text += row(label, text);
    facts.text += row("points", with_commas(scan.cloud.size()));
    facts.text += row("intensity", has_intensity(scan.cloud) ? "yes" : "none");
    for (int axis = 0; axis < 3; ++axis) {
        facts.text += row(std::string(1, "xyz"[axis]),
                          fmt::format("{:.1f} to {:.1f} m", box.min()[axis], box.max()[axis]));
    }
    add_profile(make_profile({measure_scan(scan.cloud, !scan.from_image)}), facts);
    add_findings(
        drive,
        find_issues(drive, survey_and_try(drive, project.user_config, job), project.user_config),
        facts);
    return facts;
}

Facts trajectory_facts(const Trajectory& trajectory) {
    Facts facts{.text = trajectory.file.string() + "\n", .warnings = trajectory.warnings};
    facts.json = {{"form", trajectory.form},
                  {"poses", trajectory.poses.size()},
                  {"length_m", path_length_m(trajectory.poses)}};
    facts.text += row("trajectory", trajectory.form) +
                  row("poses", with_commas(trajectory.poses.size())) +
                  row("length", fmt::format("{:.0f} m", path_length_m(trajectory.poses)));
    if (extension_of(trajectory.file) != ".g2o") return facts;
    try {
        const std::size_t edges = read_g2o_edges(trajectory.file).size();
        facts.json["edges"] = edges;
        facts.text += row("edges", with_commas(edges));
    } catch (const InputError& error) {
        facts.warnings.emplace_back(error.what());
    }
    return facts;
}

/// Goes by the first row. Later rows may be damaged, which the file's own reader reports.
bool may_hold_points(const fs::path& file) {
    std::optional<bool> suits;
    try {
        for_each_text_row(file, [&](const TextRow& row) {
            if (suits) return;
            const PoseColumns named = columns_by_names(row);
            suits = row.cells.size() <= 6 && named.rotation == PoseColumns::Rotation::none &&
                    (named.place_values < 2 || named.place == PoseColumns::Position::xyz);
        });
    } catch (const InputError&) {
        if (!suits) throw;
    }
    return suits.value_or(false);
}

/// A text file may hold either.
Facts file_facts(const Project& project, Job& job) {
    const DriveSource& source = project.drive;
    if (!(source.poses.empty() && source.odometry.empty() &&
          (source.topic + source.pose_topic + source.odometry_topic).empty()))
        throw UsageError(
            "Poses and topics are for a drive's folder or a bag, and this is a single file.");
    const std::string extension = extension_of(source.path);
    const bool may_be_poses =
        source.format.empty() &&
        (std::ranges::count(kTrajectoryExtensions, extension) > 0 || holds_poses(source.path));
    try {
        const auto trajectory =
            may_be_poses ? std::optional(read_trajectory(source.path)) : std::nullopt;
        // Six columns are more often points with colours or normals.
        const bool is_cloud =
            trajectory && trajectory->form == kBareEulerForm && !may_name_poses(source.path);
        if (trajectory && !is_cloud && (trajectory->has_headings || !trajectory->stamps_ns.empty()))
            return trajectory_facts(*trajectory);
    } catch (const InputError&) {
        if (!is_text_file(source.path) || !may_hold_points(source.path)) throw;
    }
    return scan_facts(project, job);
}

void add_trajectory(const Drive& drive, const ParameterValues& settings, Facts& facts) {
    facts.json["poses"] = drive.ground_truth.poses.size();
    facts.json["has_odometry"] = !drive.odometry.empty();
    if (drive.ground_truth.empty()) {
        facts.warnings.push_back(
            drive.name +
            (drive.odometry.empty() && !drive.wants_scan_odometry()
                 ? ": no reference poses were found. Put a KITTI or TUM poses.txt beside the "
                   "scans, or name the file with --poses."
                 : ": no reference poses were found, so they will be estimated from the odometry "
                   "and the loops. If you have some, name the file with --poses."));
        return;
    }
    const Schedule schedule = schedule_within(drive.ground_truth.poses, settings, drive.stamps_ns);
    const auto revisits = std::ranges::count_if(
        nearest_places(schedule, drive.ground_truth.poses, drive.ground_truth.poses, settings),
        [&](const NearestPlace& place) { return place.is_within(settings[kRadius]); });

    facts.json["pose_file"] = drive.pose_file.string();
    facts.json["length_m"] = path_length_m(drive.ground_truth.poses);
    if (!drive.odometry.empty()) {
        const double error_m = trajectory_error_m(drive.odometry, drive.ground_truth.poses);
        facts.json["odometry_error_m"] = error_m;
        facts.text += row("odometry error", fmt::format("{:.2f} m (RMS, once aligned)", error_m));
    }
    facts.json["keyframes"] = schedule.queries.size();
    facts.json["revisits"] = revisits;

    facts.text += row("length", fmt::format("{:.0f} m", path_length_m(drive.ground_truth.poses)));
    facts.text += row("protocol", describe_protocol(settings, false));
    facts.text += row("keyframes", with_commas(schedule.queries.size()));
    facts.text += row("revisits", with_commas(revisits));
}

ReadErrors add_points(const Drive& drive, const ParameterValues& settings, Job& job, Facts& facts) {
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
    return check.trouble;
}

void add_keyframe_ids(const StereoHistory& history, Facts& facts) {
    std::vector<int> ids;
    ids.reserve(history.keyframe_of_scan.size());
    for (const int keyframe : history.keyframe_of_scan) ids.push_back(history.ids[keyframe]);
    facts.json["scan_ids"] = ids;
    facts.text += row("imitated at", fmt::format("ids {} to {}, of {}", ids.front(), ids.back(),
                                                 counted(history.ids.size(), "odometry keyframe")));
}

void add_topics(const Recording& recording, Facts& facts) {
    facts.json["scan_format"] = recording.scan_format;
    if (recording.topic.offered.empty()) return;
    facts.json["topic"] = recording.topic.taken;
    facts.json["topics"] = recording.topic.offered;
    if (!recording.is_bag()) return;
    facts.json["pose_topic"] = recording.pose_topic.taken;
    facts.json["odometry_topic"] = recording.odometry_topic.taken;
    facts.json["pose_topics"] = recording.pose_topic.offered;
}

/// Looks for loops with the default method, to see whether they contradict the reference poses.
std::string doubt_of_reference(Project project, Job& job) {
    project.maps.clear();
    const auto study = open_study(project, job);
    return study->run(study->resolve(estimating_config(study->resolve(project.user_config))), job)
        .reference_doubt;
}

Facts drive_facts(const Project& project, Job& job) {
    const Drive drive = open_drive(project.drive, job, project.user_config.overrides);
    const bool has_points = !drive.stereo || !drive.stereo->hosted.empty();
    const ScanProfile profile =
        has_points ? profile_drives({&drive}, project.user_config.overrides, job) : ScanProfile();
    ParameterValues settings;
    for (const PresetChoice& choice : choose_protocol(
             project.user_config, protocol_scale_for(drive.ground_truth.poses, false), profile))
        settings.set(*choice.parameter, choice.value);
    settings.overlay(project.user_config.overrides);
    Facts facts{.text = drive.name + (drive.simulated ? " (simulated)\n" : "\n"),
                .warnings = drive.warnings};
    facts.json = {{"name", drive.name},
                  {"format", drive.format},
                  {"simulated", drive.simulated},
                  {"scans", drive.scans.size()}};
    for (const auto& [label, text] : describe_reading(drive)) facts.text += row(label, text);
    if (drive.recording) add_topics(*drive.recording, facts);
    ReadErrors trouble;
    facts.text += row("scans", with_commas(drive.scans.size()));
    if (drive.stereo) add_keyframe_ids(*drive.stereo, facts);
    if (!has_points) {
        facts.warnings.push_back(drive.scans.front().string() +
                                 ": no such file. Without its points no method can run.");
    } else {
        trouble = add_points(drive, settings, job, facts);
        add_profile(profile, facts);
    }
    add_trajectory(drive, settings, facts);
    if (!drive.recording) return facts;
    DriveSurvey survey = survey_and_try(drive, project.user_config, job, !project.maps.empty());
    std::tie(survey.trouble, survey.scans_read) = std::pair(trouble, drive.scans.size());
    std::vector<Finding> findings = find_issues(drive, survey, project.user_config);
    if (!drive.ground_truth.empty() && settings[kConsistency] &&
        std::ranges::count(findings, Finding::Level::problem, &Finding::level) == 0) {
        if (const std::string doubt = doubt_of_reference(project, job); !doubt.empty())
            findings.push_back(drifting_reference(doubt));
    }
    add_findings(drive, findings, facts);
    return facts;
}

}  // namespace

Report run_info(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const std::filesystem::path& path = project.drive.path;
    const bool is_one_file = !fs::is_directory(path) && !is_drive_file(path) &&
                             project.drive.format != "bag" && project.drive.format != "carmen" &&
                             (is_scan_file(path) || fs::exists(path));
    Facts facts = is_one_file ? file_facts(project, job) : drive_facts(project, job);
    facts.json["warnings"] = facts.warnings;
    return {arguments.json ? to_output(facts.json) : facts.text, facts.warnings};
}

}  // namespace loopscope::cli
