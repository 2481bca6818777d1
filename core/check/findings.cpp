#include "core/check/findings.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/config/resolved_config.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/poses/extrinsic.h"
#include "core/io/reading.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

using Level = Finding::Level;

constexpr double kTiltedWorldDeg = 5;
constexpr double kWrongHeightM = 0.3;

constexpr double kIndoorReachM = 15;
constexpr double kPoorOverlay = 0.3;

Fix reading_fix(std::string label, const ParameterSpec& parameter, const Value& value) {
    return {std::move(label), ParameterValues().set(parameter, value)};
}

Fix file_fix(std::string label, Fix::File wanted) {
    return {.label = std::move(label), .wanted = wanted};
}

Fix::File trajectory_file_of(const Drive& drive) {
    return drive.ground_truth.empty() ? Fix::File::odometry : Fix::File::poses;
}

Finding check_poses(const Drive& drive, const DriveSurvey& survey) {
    const std::size_t recorded = drive.recording->scans.size();
    if (!drive.has_recorded_path() && !drive.recording->odometry)
        return {"poses", Level::note,
                drive.is_unordered ? "No trajectory was found, and the scans are not a sequence."
                : drive.wants_scan_odometry()
                    ? "No trajectory was found, so the odometry is estimated from the scans."
                    : "No trajectory was found, so loops are judged by registration.",
                file_fix("Choose a trajectory…", Fix::File::poses)};
    if (!drive.has_recorded_path() && drive.scans.size() == recorded)
        return {"poses", Level::fine, "The odometry is estimated from the scans."};
    if (drive.scans.size() == recorded)
        return {
            "poses", Level::fine,
            fmt::format("Every scan has {}, paired {}.",
                        drive.ground_truth.empty() ? "odometry" : "a pose", drive.frames.pairing)};
    Finding finding{
        "poses", 2 * drive.scans.size() < recorded ? Level::problem : Level::note,
        fmt::format("{} of the {} are left out, as they lie ",
                    with_commas(recorded - drive.scans.size()), counted(recorded, "scan"))};
    finding.message +=
        survey.wider_gap_s ? "in gaps between the poses, or beyond them." : "beyond the poses.";
    finding.fix = survey.wider_gap_s
                      ? reading_fix(fmt::format("Bridge gaps of {} s", *survey.wider_gap_s),
                                    kWidestGap, *survey.wider_gap_s)
                      : file_fix("Choose a longer trajectory…", trajectory_file_of(drive));
    return finding;
}

Finding check_points(const DriveSurvey& survey) {
    const ReadErrors& trouble = survey.trouble;
    const std::string checked = counted(survey.scans_read, "scan") + " checked";
    if (!trouble.failures.empty()) {
        return {"points",
                2 * trouble.failures.size() > survey.scans_read ? Level::problem : Level::note,
                fmt::format("Of {}, {} cannot be read and will be skipped. {}", checked,
                            with_commas(trouble.failures.size()), trouble.failures[0])};
    }
    if (trouble.dropped_points == 0)
        return {"points", Level::fine, "All are valid in the " + checked + "."};
    return {"points", Level::fine,
            fmt::format("Dropped {} from the {}. They are not finite, all zero, or over 100 km "
                        "away, as sensors store missing returns.",
                        counted(trouble.dropped_points, "invalid point"), checked)};
}

Finding check_frame(const DriveSurvey& survey) {
    const bool in_world = survey.better_frame == "world";
    return {"scan_frame", Level::problem,
            in_world
                ? "The points lie round the poses and not round the origin, so they are stored in "
                  "the world's frame."
                : "The points are taken to be in the world's frame, but they lie round the origin.",
            reading_fix(in_world ? "Move them to the sensor" : "Take them as they are", kScanFrame,
                        survey.better_frame)};
}

Finding check_units(const DriveSurvey& survey) {
    const std::string measured =
        fmt::format("Half of the points are within {:.{}f} m", survey.median_range_m,
                    survey.median_range_m < 1     ? 3
                    : survey.median_range_m < 100 ? 1
                                                  : 0);
    if (survey.better_unit.empty()) return {"units", Level::fine, measured + "."};
    return {"units", Level::problem,
            fmt::format("{}, so the scans seem to be in {}.", measured, survey.better_unit),
            reading_fix("Read them as " + survey.better_unit, kScanUnit, survey.better_unit)};
}

Finding check_up_axis(const Drive& drive, const DriveSurvey& survey) {
    const std::string up = drive.reading[kUpAxis];
    if (!survey.better_up.empty())
        return {"up_axis", survey.profile ? Level::note : Level::problem,
                fmt::format("The ground is found with {} up, and not with {}{}.", survey.better_up,
                            up, survey.profile ? ", unless that is a ceiling or a wall" : ""),
                reading_fix("Make " + survey.better_up + " up", kUpAxis, survey.better_up)};
    return {"up_axis", Level::fine,
            fmt::format("{}, with {} up{}.",
                        survey.profile->has_ground ? "The ground is below the sensor"
                        : survey.profile->is_flat
                            ? "The scans are a 2-D LiDAR's, and need no ground"
                            : "The scans show no ground; they are taken as they are",
                        up,
                        drive.reading[kMountRoll] != 0 || drive.reading[kMountPitch] != 0
                            ? " once the mount's tilt is undone"
                            : "")};
}

Finding check_pose_frame(const Drive& drive) {
    const PoseFrames& frames = drive.frames;
    if (frames.is_calibrated) {
        return {"pose_frame", Level::fine,
                frames.is_camera
                    ? "The poses are a camera's, and are moved to the LiDAR by its calibration."
                : frames.T_body_sensor && !frames.T_body_sensor->matrix().isIdentity()
                    ? "The poses are the vehicle's, and are moved to the LiDAR by the extrinsic."
                    : "The poses are taken to be the LiDAR's own."};
    }
    return {"pose_frame", Level::note,
            "The poses move along their own z axis, as a camera's do. With no calibration, their "
            "axes are only swapped to the LiDAR's.",
            file_fix("Choose the calibration…", Fix::File::extrinsic)};
}

Finding check_world(const Drive& drive, const Eigen::Vector3d& up) {
    const double tilt_deg = to_degrees(std::acos(std::clamp(up.z(), -1.0, 1.0)));
    if (tilt_deg < kTiltedWorldDeg)
        return {"world_tilt", Level::fine,
                fmt::format("The ground is level to {:.1f}° in the poses' world.", tilt_deg)};
    const Eigen::Vector2d angles_deg = levelling_angles_deg(
        turn_by(drive.reading[kWorldRoll], drive.reading[kWorldPitch]).inverse() * up);
    Fix fix = reading_fix("Level the world", kWorldRoll, angles_deg[0]);
    fix.reading.set(kWorldPitch, angles_deg[1]);
    return {"world_tilt", tilt_deg > 4 * kTiltedWorldDeg ? Level::problem : Level::note,
            fmt::format("The ground leans by {:.0f}° in the poses' world. Unless the drive is on "
                        "one slope, the map is drawn askew and planar distances are wrong.",
                        tilt_deg),
            fix};
}

Finding check_overlay(const Drive& drive, const Overlay& overlay) {
    const std::string measured = fmt::format(
        "Under their poses, {:.0f} % of a scan's structure lies within {:.2g} m of its neighbour's",
        100 * overlay.share, overlay.within_m);
    if (const auto& better = overlay.better)
        return {"overlay", Level::problem,
                fmt::format("{}; {} makes that {:.0f} %.", measured, better->change,
                            100 * better->share),
                Fix{"Read the poses so", better->reading}};
    if (overlay.share >= kPoorOverlay) return {"overlay", Level::fine, measured + "."};
    return {"overlay", Level::note,
            measured +
                ". Unless the scans are sparse or far apart, check that the poses are this "
                "drive's, and their extrinsic and time offset.",
            drive.frames.T_body_sensor
                ? file_fix("Choose another trajectory…", trajectory_file_of(drive))
                : file_fix("Choose the extrinsic…", Fix::File::extrinsic)};
}

Finding check_tilt(const ScanProfile& profile, const ResolvedConfig& config) {
    const std::string levelling = config.values[kLevelling];
    const std::string measured =
        fmt::format("The sensor mostly leans under {:.1f}°", profile.tilt_deg);
    if (levelling != "none")
        return {"sensor_tilt", Level::fine,
                fmt::format("{}; scans are levelled by the {}.", measured, levelling)};
    if (profile.tilt_deg <= kLevellingTiltDeg) return {"sensor_tilt", Level::fine, measured + "."};
    return {"sensor_tilt", Level::note,
            fmt::format("The sensor often leans {:.1f}° or more, which smears its view from above.",
                        profile.tilt_deg),
            Fix{"Level by the ground", {}, ParameterValues().set(kLevelling, "ground")}};
}

Finding check_height(const ScanProfile& profile, const ResolvedConfig& config) {
    const double height_m = std::clamp(std::round(20 * profile.sensor_height_m) / 20,
                                       kSensorHeight.min, kSensorHeight.max);
    const std::string measured =
        fmt::format("The sensor is {:.2f} m above the ground", profile.sensor_height_m);
    if (std::abs(height_m - config.values[kSensorHeight]) <= kWrongHeightM ||
        config.values[kLevelling] == "ground")
        return {"sensor_height", Level::fine, measured + "."};
    return {
        "sensor_height", Level::note,
        fmt::format("{}, but is set to {} m, so the ground may be missed.", measured,
                    config.values[kSensorHeight]),
        Fix{fmt::format("Set {} m", height_m), {}, ParameterValues().set(kSensorHeight, height_m)}};
}

bool joins_scans(const DriveSurvey& survey, const UserConfig& user_config) {
    return ResolvedConfig(user_config, {.profile = *survey.profile,
                                        .has_map = survey.has_map,
                                        .can_accumulate = true,
                                        .protocol_scale = survey.protocol_scale})
        .values[kImitate];
}

Finding check_view(const Drive& drive, const DriveSurvey& survey, const UserConfig& user_config) {
    const ScanProfile& profile = *survey.profile;
    const std::string measured = fmt::format("The scans cover {:.0f}°", profile.view_deg);
    const bool joins = joins_scans(survey, user_config);
    if (profile.is_flat && joins)
        return {"field_of_view", Level::fine, measured + ", and are joined into short submaps."};
    if (!profile.is_narrow() || profile.is_flat)
        return {"field_of_view", Level::fine, measured + "."};
    const std::string narrow = measured + ", so a place looks different from another direction.";
    UserConfig suggested = user_config;
    suggested.choose_preset("narrow-view");
    if (!joins && !joins_scans(survey, suggested))
        return {"field_of_view", Level::note,
                narrow +
                    " Submaps would not help, as the protocol leaves too little travel "
                    "between a query and its matches."};
    if (drive.odometry.empty() && !drive.wants_scan_odometry())
        return {"field_of_view", Level::note,
                narrow + " Given odometry, the narrow-view preset accumulates all-round submaps.",
                Fix{.label = "Choose odometry…",
                    .preset = "narrow-view",
                    .wanted = Fix::File::odometry}};
    if (joins)
        return {"field_of_view", Level::fine, measured + ", and are joined into all-round ones."};
    return {"field_of_view", Level::note, narrow,
            Fix{.label = "Use narrow-view", .preset = "narrow-view"}};
}

Finding check_steps(const Drive& drive, const StepCheck& steps) {
    return {"pose_steps", Level::problem,
            fmt::format("Registration contradicts {} of {} sampled steps of the reference poses, "
                        "between scans {} and {}, typically by "
                        "{:.1f} m and {:.0f}°. The run that made the poses may have diverged "
                        "there, so the revisits that they show may not exist.",
                        steps.contradicted.size(), steps.tested, steps.contradicted.front(),
                        steps.contradicted.back(), steps.typical_error_m, steps.typical_error_deg),
            drive.odometry.empty()
                ? Fix{.label = "Choose other poses…", .wanted = Fix::File::poses}
                : Fix{"Use the odometry", ParameterValues().set(kPosesAreOdometry, true)}};
}

Finding check_range(const ScanProfile& profile, const UserConfig& user_config) {
    const std::string measured = fmt::format("Structure reaches {:.0f} m", profile.reach_m);
    if ((profile.reach_m > kIndoorReachM && profile.ceiling_m == 0) || profile.is_flat ||
        user_config.preset == "indoor")
        return {"range", Level::fine, measured + "."};
    return {"range", Level::note,
            fmt::format("{}{}, as indoors. A ceiling hides the walls from above, and a true loop "
                        "needs a smaller radius.",
                        measured,
                        profile.ceiling_m > 0
                            ? fmt::format(", under a ceiling at {:.1f} m", profile.ceiling_m)
                            : ""),
            Fix{"Use indoor", {}, ParameterValues().set(kProtocolName, "indoor"), "indoor"}};
}

std::vector<Finding> all_findings(const Drive& drive, const DriveSurvey& survey,
                                  const UserConfig& user_config) {
    std::vector<Finding> findings;
    if (!drive.format.empty())
        findings.push_back(check_poses(drive, survey));  // a lone scan has no layout
    if (!survey.better_frame.empty()) {
        findings.push_back(check_frame(survey));
        return findings;
    }
    findings.push_back(check_points(survey));
    if (std::isfinite(survey.median_range_m)) findings.push_back(check_units(survey));
    if (survey.profile || !survey.better_up.empty())
        findings.push_back(check_up_axis(drive, survey));
    if (!survey.profile) return findings;

    if (drive.has_recorded_path()) findings.push_back(check_pose_frame(drive));
    if (survey.overlay) findings.push_back(check_overlay(drive, *survey.overlay));
    if (survey.steps.contradicted.size() > 1) findings.push_back(check_steps(drive, survey.steps));
    if (survey.world_up && !(survey.overlay && survey.overlay->better))
        findings.push_back(check_world(drive, *survey.world_up));
    if (survey.profile->has_ground) {
        const ResolvedConfig config(user_config, {*survey.profile});
        findings.push_back(check_tilt(*survey.profile, config));
        findings.push_back(check_height(*survey.profile, config));
    }
    findings.push_back(check_view(drive, survey, user_config));
    findings.push_back(check_range(*survey.profile, user_config));
    return findings;
}

/// Another reading is measured when it is found, and a file cannot be tried before it is given.
bool needs_trial(const Fix& fix) {
    return fix.wanted == Fix::File::none && fix.reading.entries().empty();
}

}  // namespace

std::string Fix::options(bool for_map) const {
    std::vector<std::string> words;
    if (wanted != File::none)
        words.push_back(fmt::format("--{}{} FILE", for_map ? "map-" : "",
                                    wanted == File::poses      ? "poses"
                                    : wanted == File::odometry ? "odometry"
                                                               : "extrinsic"));
    if (!preset.empty()) words.push_back("--preset " + preset);
    for (const ParameterValues* settings : {&reading, &overrides}) {
        for (const auto& [name, value] : settings->entries())
            words.push_back(fmt::format("--{}set {}={}",
                                        for_map && settings == &reading ? "map-" : "", name,
                                        to_text(value)));
    }
    return join(words, " ");
}

void Fix::apply(DriveSource& source, UserConfig& user_config) const {
    if (wanted == File::poses) source.poses = file;
    if (wanted == File::odometry) source.odometry = file;
    if (wanted == File::extrinsic) give_extrinsic(source.reading, parse_extrinsic(file));
    source.reading.overlay(reading);
    user_config.overrides.overlay(overrides);
    if (!preset.empty()) user_config.choose_preset(preset);
}

std::string Finding::title() const {
    std::string words = check;
    std::ranges::replace(words, '_', ' ');
    words[0] = static_cast<char>(words[0] - 'a' + 'A');
    return words;
}

std::string_view Finding::level_name() const {
    return level == Level::fine ? "fine" : level == Level::note ? "note" : "problem";
}

std::string Finding::sentence(bool for_map) const {
    return fix ? fmt::format("{} To mend it: {}", message, fix->options(for_map)) : message;
}

std::vector<Finding> find_issues(const Drive& drive, const DriveSurvey& survey,
                                 const UserConfig& user_config) {
    std::vector<Finding> findings = all_findings(drive, survey, user_config);
    for (Finding& finding : findings) {
        if (!finding.fix || !needs_trial(*finding.fix)) continue;
        const auto tried = survey.tried_fixes.find(finding.fix->options());
        if (tried != survey.tried_fixes.end() && tried->second) continue;
        if (tried != survey.tried_fixes.end())
            finding.message += fmt::format(
                " On a few scans, {} told places apart less well, so it is not advised.",
                finding.fix->options());
        finding.fix.reset();
    }
    return findings;
}

std::vector<Fix> untried_fixes(const Drive& drive, const DriveSurvey& survey,
                               const UserConfig& user_config) {
    std::vector<Fix> fixes;
    for (const Finding& finding : all_findings(drive, survey, user_config)) {
        if (finding.fix && needs_trial(*finding.fix) &&
            !survey.tried_fixes.contains(finding.fix->options()))
            fixes.push_back(*finding.fix);
    }
    return fixes;
}

Finding drifting_reference(const std::string& doubt) {
    return {"pose_drift", Level::problem, doubt,
            Fix{"Use them as odometry", ParameterValues().set(kPosesAreOdometry, true)}};
}

}  // namespace loopscope
