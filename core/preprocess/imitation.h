#pragma once

#include <functional>
#include <memory>
#include <span>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope {

inline const Parameter<bool> kImitate{{
    .name = "imitate.lidar",
    .label = "Accumulate submaps",
    .stage = Stage::read,
    .default_value = false,
    .help = "Accumulates a submap from each LiDAR scan and the earlier ones by the odometry, so "
            "that a narrow view "
            "becomes an all-round one.",
}};

inline const Parameter<double> kImitateRange{{
    .name = "imitate.range_m",
    .label = "Sphere radius",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 45.0,
    .min = 3,
    .max = 150,
    .help = "A submap or an imitated scan holds the points within this distance of its keyframe.",
}};

inline const Parameter<double> kImitateHistory{{
    .name = "imitate.history_m",
    .label = "History",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 120.0,
    .min = 0,
    .max = 1000,
    .help = "Points are accumulated from at most this much travel back.",
}};

inline const Parameter<bool> kLateEntry{{
    .name = "imitate.late_entry",
    .label = "Points enter late",
    .stage = Stage::read,
    .default_value = true,
    .help = "A point beyond the sphere may enter it later, as in the paper; the authors' program "
            "deletes it for good.",
}};

inline const Parameter<double> kImitateTurn{{
    .name = "imitate.turn_deg",
    .label = "Frame turn",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = 0,
    .max = 180,
    .only_if = {&kImitate, true},
    .is_keyed_by_default = false,
    .help = "A LiDAR scan also joins a submap once the sensor has turned this far, as on the spot; "
            "0 goes by travel alone.",
}};

inline const Parameter<double> kImitateVoxel{{
    .name = "imitate.voxel_m",
    .label = "Frame voxel",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = 0,
    .max = 2,
    .only_if = {&kImitate, true},
    .is_keyed_by_default = false,
    .help = "Each LiDAR scan is averaged in cubes of this size before it joins a submap; 0 takes a "
            "150th of the sphere's radius.",
}};

inline const Parameter<double> kImitateStep{{
    .name = "imitate.step_m",
    .label = "Frame step",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = 0,
    .max = 20,
    .only_if = {&kImitate, true},
    .is_keyed_by_default = false,
    .help = "A LiDAR scan joins a submap once the sensor has moved this far; 0 takes a 45th of the "
            "sphere's radius.",
}};

inline const Parameter<bool> kImitateRepeats{{
    .name = "imitate.repeats",
    .label = "Keep repeats",
    .stage = Stage::read,
    .default_value = false,
    .only_if = {&kImitate, true},
    .is_keyed_by_default = false,
    .help =
        "A cube of the submap keeps a point of each scan that saw it, and not only of the newest.",
}};

inline const ParameterList kImitationParameters = {&kImitateRange,  &kImitateHistory, &kLateEntry,
                                                   &kImitateTurn,   &kImitateVoxel,   &kImitateStep,
                                                   &kImitateRepeats};

// LiDAR frames repeat each other, so they are thinned by shares of the sphere's radius.
inline double lidar_frame_step_m(const ParameterValues& settings) {
    return settings[kImitateStep] > 0 ? std::max(settings[kImitateStep], 0.05)
                                      : settings[kImitateRange] / 45;
}
inline double lidar_voxel_m(const ParameterValues& settings) {
    return settings[kImitateVoxel] > 0 ? std::max(settings[kImitateVoxel], 0.01)
                                       : settings[kImitateRange] / 150;
}

/// A turn on the spot uses up history too, or a submap would grow for as long as it lasts.
inline double history_m_per_rad(const ParameterValues& settings) {
    return settings[kImitateTurn] > 0 ? lidar_frame_step_m(settings) : 0;
}

/// The most LiDAR frames that the history can hold.
double max_lidar_frames(const ParameterValues& settings);

/// The frames up to the current one, which is the last. The poses are odometry, never the
/// reference.
struct FrameHistory {
    std::span<const Pose> odometry;

    /// A frame's points in its own frame; null for one that is left out.
    std::function<std::shared_ptr<const Cloud>(std::size_t)> points;
};

/// Points in the current frame, the newest first.
struct LocalPoints {
    Cloud cloud;
    std::vector<int> frames_back;  // where each came from
};

/// The local point list, cut to the sphere. If `margin` is over 1, points out to that many radii
/// are given too, to show what is about to enter.
LocalPoints accumulate_points(const FrameHistory& frames, const ParameterValues& settings,
                              double margin = 1);

/// The same for a LiDAR's frames. Each cube keeps only its newest point, unless repeats are wanted.
LocalPoints accumulate_submap(const FrameHistory& frames, const ParameterValues& settings,
                              double margin = 1);

}  // namespace loopscope
