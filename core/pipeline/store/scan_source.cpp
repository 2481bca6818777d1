#include "core/pipeline/store/scan_source.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/config/resolved_config.h"
#include "core/evaluation/protocol.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

ScanSource::ScanSource(const Drive& drive) : drive_(drive) {
    for (const auto& session : drive.sessions)
        sessions_.push_back(std::make_unique<ScanSource>(*session));
}

bool ScanSource::imitates(const ParameterValues& settings) const {
    if (!sessions_.empty())
        return std::ranges::all_of(sessions_,
                                   [&](const auto& one) { return one->imitates(settings); });
    return drive_.stereo || (settings[kImitate] && !drive_.odometry.empty() && !drive_.is_cloud());
}

Scan ScanSource::read(std::size_t scan, const ParameterValues& settings) {
    if (!sessions_.empty()) {
        const auto [session, own] = drive_.session_of(scan);
        return sessions_[session]->read(own, settings);
    }
    if (!imitates(settings)) return read_scan(drive_, scan, settings);
    Scan imitated{.cloud = local_points(scan, settings).cloud, .from_image = drive_.has_images()};
    if (imitated.cloud.empty()) {
        throw InputError(drive_.scans[scan],
                         fmt::format("no point lies within {} m of scan {}. Check that points and "
                                     "poses are of one run, or raise {}.",
                                     settings[kImitateRange], scan, kImitateRange.name));
    }
    if (drive_.stereo)
        imitated.dropped = drive_.stereo->hosted[drive_.stereo->keyframe_of_scan[scan]].dropped;
    return imitated;
}

Eigen::Vector3d ScanSource::up(std::size_t scan, const ParameterValues& settings) const {
    if (!sessions_.empty()) {
        const auto [session, own] = drive_.session_of(scan);
        return sessions_[session]->up(own, settings);
    }
    const std::string levelling = settings[kLevelling];
    if (levelling == "pose" && !drive_.odometry.empty())
        return drive_.odometry[scan].linear().row(2);
    return (levelling == "extrinsic" ? drive_.up_by_extrinsic() : std::nullopt)
        .value_or(Eigen::Vector3d::UnitZ());
}

LocalPoints ScanSource::local_points(std::size_t scan, const ParameterValues& settings,
                                     double margin) {
    if (!sessions_.empty()) {
        const auto [session, own] = drive_.session_of(scan);
        return sessions_[session]->local_points(own, settings, margin);
    }
    return drive_.stereo ? accumulate_stereo(scan, settings, margin)
                         : accumulate_lidar(scan, settings, margin);
}

LocalPoints ScanSource::accumulate_stereo(std::size_t scan, const ParameterValues& settings,
                                          double margin) const {
    const StereoHistory& history = *drive_.stereo;
    if (history.hosted.empty())
        throw InputError(
            drive_.scans[scan],
            fmt::format("no such file, so there are no points to make scans of. Put it beside {}.",
                        kStereoPoseFile));
    const int keyframe = history.keyframe_of_scan.at(scan);
    const int start = history.starts[keyframe];
    const auto points = [&](std::size_t frame) {
        return std::shared_ptr<const Cloud>(drive_.stereo, &history.hosted[start + frame].cloud);
    };
    return accumulate_points(
        {std::span(history.odometry).subspan(start, keyframe - start + 1), points}, settings,
        margin);
}

LocalPoints ScanSource::accumulate_lidar(std::size_t scan, const ParameterValues& settings,
                                         double margin) {
    const double voxel_m = lidar_voxel_m(settings);
    const double step_m = lidar_frame_step_m(settings);
    const double turn_deg = settings[kImitateTurn];
    const auto used = used_frames_.find_or_make(
        {step_m, turn_deg}, [&] { return select_keyframes(drive_.odometry, step_m, turn_deg); });
    const std::string key = read_key(settings);
    const auto points = [&](std::size_t frame) -> std::shared_ptr<const Cloud> {
        if (frame != scan && !std::ranges::binary_search(*used, static_cast<int>(frame)))
            return nullptr;
        if (auto cached = frames_.find({frame, key})) return cached;
        try {
            auto cloud = std::make_shared<const Cloud>(
                voxel_filter(read_scan(drive_, frame, settings).cloud, voxel_m));
            frames_.insert({frame, key}, cloud, cloud->capacity() * sizeof(Point));
            return cloud;
        } catch (const InputError&) {
            if (frame == scan) throw;
            return nullptr;  // it is reported as its own scan
        }
    };
    return accumulate_submap({std::span(drive_.odometry).first(scan + 1), points}, settings,
                             margin);
}

}  // namespace loopscope
