#include "core/io/drives/drive.h"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/layouts/layout.h"
#include "core/io/reading.h"
#include "core/io/scans/readers.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

constexpr std::size_t kMostLostPercent = 5;
constexpr double kFarthestSensorM = 200;  // from the middle of its own points

std::string name_of_scan(const Recording& recording, std::size_t record) {
    return recording.has_messages()
               ? fmt::format("message {}", record + 1)
               : recording.scans[record].lexically_relative(recording.folder).string();
}

/// Leaves out the scans that the trajectory has no pose for, unless they are more than `most`.
void keep_placed_scans(const Placement& placement, const Trajectory& trajectory, std::size_t most,
                       Drive& drive) {
    const auto is_unplaced = [&](std::size_t record) { return !placement.poses[record]; };
    const std::vector<std::size_t> records = drive.records;
    const auto unplaced = static_cast<std::size_t>(std::ranges::count_if(records, is_unplaced));
    if (unplaced == 0) return;
    const std::string lack =
        fmt::format("it has no pose for {} of the {}, the first being {}.", with_commas(unplaced),
                    counted(records.size(), "scan"),
                    name_of_scan(*drive.recording, *std::ranges::find_if(records, is_unplaced)));
    if (unplaced > most) throw InputError(trajectory.file, lack);
    drive.warnings.push_back(
        fmt::format("{}: {} Those scans are left out.", trajectory.file.string(), lack));
    std::erase_if(drive.records, is_unplaced);
    for (std::vector<Pose>* poses : {&drive.ground_truth.poses, &drive.T_stored_scan}) {
        std::vector<Pose> kept;
        for (std::size_t scan = 0; scan < poses->size(); ++scan) {
            if (!is_unplaced(records[scan])) kept.push_back((*poses)[scan]);
        }
        *poses = std::move(kept);
    }
}

/// The first trajectory to be attached decides which scans stay. The second may cost a few more, as
/// odometry often starts a moment after the sensor.
std::vector<Pose> attach(const Trajectory& trajectory, bool is_first, Drive& drive) {
    const Placement placement = place_scans(*drive.recording, trajectory, drive.reading);
    if (is_first) {
        drive.frames = placement.frames;
        drive.warnings.insert(drive.warnings.end(), placement.warnings.begin(),
                              placement.warnings.end());
    }
    const std::size_t scans = drive.records.size();
    keep_placed_scans(placement, trajectory, is_first ? scans : scans * kMostLostPercent / 100,
                      drive);
    std::vector<Pose> poses;
    poses.reserve(drive.records.size());
    for (const std::size_t record : drive.records) poses.push_back(*placement.poses[record]);
    if (!poses.empty() && trajectory.has_headings)
        drive.given_frames = {placement.T_stored_world * poses[0] * placement.T_body_scan.inverse(),
                              placement.T_body_scan};
    if (drive.recording->reference && &trajectory == &*drive.recording->reference)
        drive.ground_truth = {
            {}, trajectory.has_headings, trajectory.projection, placement.deviations_m};
    const std::string frame = drive.reading[kScanFrame];
    if (trajectory.holds_the_scans ? frame != "sensor" : frame == "world" && is_first) {
        drive.T_stored_scan = poses;
        for (Pose& pose : drive.T_stored_scan) pose = placement.T_stored_world * pose;
    }
    return poses;
}

void attach_trajectories(const Recording& recording, Drive& drive) {
    const auto attach_or_warn = [&](const Trajectory& trajectory, bool is_extra,
                                    std::string_view what) {
        try {
            return attach(trajectory, drive.ground_truth.empty(), drive);
        } catch (const InputError& error) {
            if (!is_extra || trajectory.holds_the_scans) throw;
            drive.warnings.push_back(fmt::format("{} The {} not used.", error.what(), what));
            return std::vector<Pose>();
        }
    };
    // A bag may hold poses that have nothing to do with its clouds.
    if (recording.reference)
        drive.ground_truth.poses =
            attach_or_warn(*recording.reference, recording.reference->is_guess,
                           "poses of " + recording.reference->form + " are");
    if (!drive.ground_truth.empty()) drive.pose_file = recording.reference->file;
    if (recording.odometry)
        drive.odometry = attach_or_warn(*recording.odometry,
                                        recording.odometry->is_guess || !drive.ground_truth.empty(),
                                        "odometry is");
}

}  // namespace

Drive assemble_drive(std::shared_ptr<const Recording> recording, const ParameterValues& reading) {
    const Layout* layout = find_layout(recording->layout);
    const bool is_stereo = layout != nullptr && layout->is_stereo;
    Drive drive = is_stereo ? read_stereo_drive(*recording)
                            : Drive{.recording = recording, .reading = reading};
    drive.name = valid_utf8(recording->name);
    drive.format = recording->layout;
    drive.simulated = layout != nullptr && fs::exists(recording->folder / kSimulatedMarker);
    drive.warnings.insert(drive.warnings.end(), recording->warnings.begin(),
                          recording->warnings.end());
    if (is_stereo && !reading.entries().empty())
        drive.warnings.push_back(
            fmt::format("{}: the {} layout has fixed frames, so {} has no effect.", drive.name,
                        drive.format, reading.entries().begin()->first));
    if (is_stereo) return drive;

    drive.records.resize(recording->scans.size());
    std::iota(drive.records.begin(), drive.records.end(), 0);
    drive.frames.T_body_sensor = given_extrinsic(reading);
    attach_trajectories(*recording, drive);
    if (reading[kScanFrame] == "world" && drive.T_stored_scan.empty())
        throw InputError(drive.name,
                         "scans in a world frame need their poses to be moved back to the sensor. "
                         "Name the trajectory with --poses.");
    const bool borrows_stamps = recording->stamps_ns.empty() && !drive.ground_truth.empty() &&
                                recording->reference->poses.size() == recording->scans.size();
    const std::vector<std::int64_t>& stamps =
        borrows_stamps ? recording->reference->stamps_ns : recording->stamps_ns;
    const std::vector<double> deviations_m = std::exchange(drive.ground_truth.deviations_m, {});
    for (const std::size_t record : drive.records) {
        drive.scans.push_back(recording->scans[record]);
        if (!deviations_m.empty()) drive.ground_truth.deviations_m.push_back(deviations_m[record]);
        if (!stamps.empty()) drive.stamps_ns.push_back(stamps[record]);
    }
    if (reading[kPosesAreOdometry] && !drive.ground_truth.empty()) {
        if (drive.odometry.empty()) drive.odometry = drive.ground_truth.poses;
        drive.ground_truth = {};
    }
    return drive;
}

Drive read_drive(const DriveSource& source) {
    Job job;
    return assemble_drive(std::make_shared<const Recording>(read_recording(source, job)),
                          source.reading);
}

Drive read_lone_scan(const DriveSource& source) {
    Drive drive =
        assemble_drive(std::make_shared<const Recording>(lone_scan(source)), source.reading);
    if (drive.recording->scan_format != "las") return drive;
    // A LAS file is mostly in map coordinates, and does not say where its sensor stood.
    const Eigen::Vector3d middle =
        metres_in(source.reading[kScanUnit]) * middle_of_las(source.path);
    if (!(middle.norm() > kFarthestSensorM && middle.norm() < 1e10)) return drive;
    const Eigen::Vector3d origin = middle.array().round();
    drive.T_stored_scan = {Eigen::Translation3d(origin) * upright_turn(source.reading).inverse()};
    drive.warnings.push_back(fmt::format(
        "{}: the points are in map coordinates, so their middle ({:.0f}, {:.0f}, {:.0f}) is taken "
        "for the sensor's place.",
        drive.name, origin.x(), origin.y(), origin.z()));
    return drive;
}

Drive join_sessions(std::vector<Drive> sessions) {
    if (sessions.size() == 1) return std::move(sessions.front());
    Drive joined{.format = "sessions"};
    GroundTruth& truth = joined.ground_truth;
    truth.projection = sessions.front().ground_truth.projection;
    const auto append = [](auto& all, const auto& own) {
        all.insert(all.end(), own.begin(), own.end());
    };
    std::vector<std::string> names;
    for (Drive& session : sessions) {
        names.push_back(session.name);
        joined.simulated |= session.simulated;
        joined.is_unordered |= session.is_unordered;
        append(joined.scans, session.scans);
        append(joined.odometry, session.odometry);
        append(joined.warnings, session.warnings);
        append(truth.poses, session.ground_truth.poses);
        append(truth.deviations_m, session.ground_truth.deviations_m);
        truth.has_headings &= session.ground_truth.has_headings;
        if (session.ground_truth.projection != truth.projection) truth.projection.clear();
        joined.sessions.push_back(std::make_shared<const Drive>(std::move(session)));
    }
    joined.name = join(names, " + ");
    if (joined.odometry.size() != joined.scans.size()) joined.odometry.clear();
    if (truth.deviations_m.size() != joined.scans.size()) truth.deviations_m.clear();
    if (truth.poses.size() != joined.scans.size()) truth = {};
    return joined;
}

std::vector<const Drive*> Drive::each_session() const {
    std::vector<const Drive*> each;
    for (const auto& session : sessions) each.push_back(session.get());
    return sessions.empty() ? std::vector{this} : each;
}

std::pair<std::size_t, std::size_t> Drive::session_of(std::size_t scan) const {
    std::size_t session = 0;
    for (; session + 1 < sessions.size() && scan >= sessions[session]->scans.size(); ++session)
        scan -= sessions[session]->scans.size();
    return {session, scan};
}

std::vector<Pose> Drive::path() const {
    if (!ground_truth.empty()) return ground_truth.poses;
    if (!sessions.empty()) {
        std::vector<Pose> all;
        for (const auto& session : sessions)
            std::ranges::copy(session->path(), std::back_inserter(all));
        return all;
    }
    if (!odometry.empty()) return odometry;
    std::vector<Pose> line;
    for (std::size_t scan = 0; scan < scans.size(); ++scan)
        line.push_back(to_pose({static_cast<double>(scan), 0, 0}));
    return line;
}

bool Drive::has_trajectory() const {
    return std::ranges::all_of(each_session(), [](const Drive* one) {
        return !one->ground_truth.empty() || !one->odometry.empty();
    });
}

bool Drive::wants_scan_odometry() const {
    const std::string when = reading[kScanOdometry];
    return recording && scans.size() > 1 &&
           (when == "always" || (when == "auto" && !has_recorded_path()));
}

bool Drive::has_images() const {
    if (!sessions.empty()) return sessions.front()->has_images();
    return recording && recording->scan_format == kBevFormat;
}

std::optional<Eigen::Vector3d> Drive::up_by_extrinsic() const {
    if (!frames.T_body_sensor) return std::nullopt;
    const Pose T_scan_body = upright_turn(reading) * frames.T_body_sensor->inverse();
    return T_scan_body.linear() * axis_named(frames.is_camera ? "-y" : "z");
}

}  // namespace loopscope
