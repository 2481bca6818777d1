#include "core/io/drive.h"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/layout.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

std::string name_of_scan(const Recording& recording, std::size_t record) {
    return recording.is_bag()
               ? fmt::format("message {}", record + 1)
               : recording.scans[record].lexically_relative(recording.folder).string();
}

void keep_placed_scans(const Placement& placement, const Trajectory& trajectory, Drive& drive) {
    const Recording& recording = *drive.recording;
    std::erase_if(drive.records, [&](std::size_t record) { return !placement.poses[record]; });
    drive.frames = placement.frames;
    drive.warnings.insert(drive.warnings.end(), placement.warnings.begin(),
                          placement.warnings.end());
    if (drive.records.size() == recording.scans.size()) return;
    const auto first = std::ranges::find(placement.poses, false, &std::optional<Pose>::has_value);
    drive.warnings.push_back(fmt::format(
        "{}: it has no pose for {} of the {}, the first being {}. Those scans are left out.",
        trajectory.file.string(), with_commas(recording.scans.size() - drive.records.size()),
        counted(recording.scans.size(), "scan"),
        name_of_scan(recording, first - placement.poses.begin())));
}

/// The first trajectory to be attached decides which scans stay.
std::vector<Pose> attach(const Trajectory& trajectory, bool is_first, Drive& drive) {
    const Placement placement = place_scans(*drive.recording, trajectory, drive.reading);
    if (is_first) keep_placed_scans(placement, trajectory, drive);
    std::vector<Pose> poses;
    for (const std::size_t record : drive.records) {
        if (!placement.poses[record])
            throw InputError(trajectory.file,
                             "it has no pose for " + name_of_scan(*drive.recording, record) + ".");
        poses.push_back(*placement.poses[record]);
    }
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
            return attach(trajectory, drive.poses.empty(), drive);
        } catch (const InputError& error) {
            if (!is_extra || trajectory.holds_the_scans) throw;
            drive.warnings.push_back(fmt::format("{} The {} not used.", error.what(), what));
            return std::vector<Pose>();
        }
    };
    // A bag may hold poses that have nothing to do with its clouds.
    if (recording.reference)
        drive.poses = attach_or_warn(*recording.reference, recording.reference->is_guess,
                                     "poses of " + recording.reference->form + " are");
    if (!drive.poses.empty()) drive.pose_file = recording.reference->file;
    if (recording.odometry)
        drive.odometry =
            attach_or_warn(*recording.odometry,
                           recording.odometry->is_guess || !drive.poses.empty(), "odometry is");
}

}  // namespace

Drive assemble_drive(std::shared_ptr<const Recording> recording, const Settings& reading) {
    const Layout* layout = find_layout(recording->layout);
    const bool reads_itself = layout != nullptr && layout->read != nullptr;
    Drive drive =
        reads_itself ? layout->read(*recording) : Drive{.recording = recording, .reading = reading};
    drive.name = recording->name;
    drive.format = recording->layout;
    drive.simulated = layout != nullptr && fs::exists(recording->folder / kSimulatedMarker);
    drive.warnings.insert(drive.warnings.end(), recording->warnings.begin(),
                          recording->warnings.end());
    if (reads_itself && !reading.entries().empty())
        drive.warnings.push_back(
            fmt::format("{}: the {} layout has fixed frames, so {} has no effect.", drive.name,
                        drive.format, reading.entries().begin()->first));
    if (reads_itself) return drive;

    drive.records.resize(recording->scans.size());
    std::iota(drive.records.begin(), drive.records.end(), 0);
    drive.frames.T_body_sensor = given_extrinsic(reading);
    attach_trajectories(*recording, drive);
    if (reading[kScanFrame] == "world" && drive.T_stored_scan.empty())
        throw InputError(drive.name,
                         "scans in a world frame need their poses to be moved back to the sensor. "
                         "Name the trajectory with --poses.");
    const bool borrows_stamps = recording->stamps_ns.empty() && !drive.poses.empty() &&
                                recording->reference->poses.size() == recording->scans.size();
    const std::vector<std::int64_t>& stamps =
        borrows_stamps ? recording->reference->stamps_ns : recording->stamps_ns;
    for (const std::size_t record : drive.records) {
        drive.scans.push_back(recording->scans[record]);
        if (!stamps.empty()) drive.stamps_ns.push_back(stamps[record]);
    }
    return drive;
}

Drive read_drive(const DriveSource& source) {
    Job job;
    return assemble_drive(std::make_shared<const Recording>(read_recording(source, job)),
                          source.reading);
}

Drive read_lone_scan(const DriveSource& source) {
    return assemble_drive(std::make_shared<const Recording>(lone_scan(source)), source.reading);
}

std::vector<Pose> Drive::path() const {
    if (!poses.empty()) return poses;
    if (!odometry.empty()) return odometry;
    std::vector<Pose> line;
    for (std::size_t scan = 0; scan < scans.size(); ++scan)
        line.push_back(to_pose({static_cast<double>(scan), 0, 0}));
    return line;
}

bool Drive::has_images() const {
    return recording && recording->scan_format == kBevFormat;
}

std::optional<Eigen::Vector3d> Drive::up_by_extrinsic() const {
    if (!frames.T_body_sensor) return std::nullopt;
    const Pose T_scan_body =
        turning_upright(axis_named(reading[kUpAxis])) * frames.T_body_sensor->inverse();
    return T_scan_body.linear() * axis_named(frames.is_camera ? "-y" : "z");
}

}  // namespace loopscope
