#pragma once

#include <algorithm>
#include <optional>

#include "core/base/parameter.h"
#include "core/base/text.h"
#include "core/geometry/pose.h"

namespace loopscope {

inline const Parameter<double> kImagePixel{{
    .name = "input.pixel_m",
    .label = "Image pixel",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.4,
    .min = 0.02,
    .max = 5,
    .help = "The side of one pixel on the ground, for scans stored as bird's-eye images.",
}};

// How a drive is to be read. These belong to one drive, so a parameter file never holds them.

inline const Parameter<std::string> kUpAxis{{
    .name = "input.up",
    .label = "Up axis",
    .stage = Stage::read,
    .default_value = "z",
    .choices = {"z", "-z", "x", "-x", "y", "-y"},
    .help = "The scans' axis that points up; the scans and their poses are turned to make it z.",
}};

inline const Parameter<double> kMountRoll{{
    .name = "input.roll_deg",
    .label = "Mount roll",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .help = "Turns the scans and their poses about x, after the up axis is applied, for a sensor "
            "that is mounted at an angle.",
}};

inline const Parameter<double> kMountPitch{{
    .name = "input.pitch_deg",
    .label = "Mount pitch",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -90,
    .max = 90,
    .help = "Turns the scans and their poses about y, after the roll.",
}};

inline const Parameter<bool> kTestGuesses{{
    .name = "input.test_guesses",
    .label = "Test guesses",
    .stage = Stage::read,
    .default_value = true,
    .help = "Tries other frames, columns, pairings and up directions on a few scans, and takes "
            "those that the scans support.",
}};

inline const Parameter<std::string> kScanUnit{{
    .name = "input.unit",
    .label = "Unit of scans",
    .stage = Stage::read,
    .default_value = "m",
    .choices = {"m", "cm", "mm"},
    .help = "The unit of the points' coordinates.",
}};

inline const Parameter<std::string> kScanFrame{{
    .name = "input.frame",
    .label = "Frame of scans",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "sensor", "world"},
    .help = "Scans stored in the world's frame are moved back to the sensor's by their poses; auto "
            "tells by where the points lie.",
}};

inline const Parameter<std::string> kPoseFrame{{
    .name = "poses.frame",
    .label = "Frame of poses",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "lidar", "camera"},
    .help = "With auto, poses that move along their own z axis are taken for a camera's.",
}};

inline const Parameter<std::string> kPoseUnit{{
    .name = "poses.unit",
    .label = "Unit of poses",
    .stage = Stage::read,
    .default_value = "m",
    .choices = {"m", "cm", "mm"},
    .help = "The unit of the poses' positions.",
}};

inline const Parameter<std::string> kQuaternion{{
    .name = "poses.quaternion",
    .label = "Quaternions",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "xyzw", "wxyz"},
    .help = "The order of a quaternion's values in the file.",
}};

inline const Parameter<bool> kInvertPoses{{
    .name = "poses.invert",
    .label = "Invert poses",
    .stage = Stage::read,
    .default_value = false,
    .help = "The file holds world-to-sensor transforms, and not the sensor's poses.",
}};

inline const Parameter<bool> kPosesAreOdometry{{
    .name = "poses.are_odometry",
    .label = "Poses are odometry",
    .stage = Stage::read,
    .default_value = false,
    .help = "Treats the ground-truth poses as a drifting odometry, so that a reference is "
            "estimated in their place. If the drive has odometry of its own, that is used.",
}};

inline const Parameter<double> kWorldRoll{{
    .name = "poses.world_roll_deg",
    .label = "World roll",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .help = "Turns the world about its x axis, to make z point up.",
}};

inline const Parameter<double> kWorldPitch{{
    .name = "poses.world_pitch_deg",
    .label = "World pitch",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -90,
    .max = 90,
    .help = "Turns the world about its y axis, after the roll.",
}};

inline const Parameter<std::string> kTimeUnit{{
    .name = "poses.time_unit",
    .label = "Unit of time",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "s", "ms", "us", "ns"},
    .help =
        "The unit of the poses' stamps; auto goes by the header, by their size and by their steps.",
}};

inline const Parameter<double> kTimeOffset{{
    .name = "poses.time_offset_s",
    .label = "Time offset",
    .unit = "s",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -4e9,
    .max = 4e9,
    .help = "Added to a scan's time to get the time on the poses' clock.",
}};

inline const Parameter<double> kWidestGap{{
    .name = "poses.max_gap_s",
    .label = "Max time gap",
    .unit = "s",
    .stage = Stage::read,
    .default_value = 1.0,
    .min = 0.001,
    .max = 3600,
    .help = "A scan between two poses that are further apart than this has no pose.",
}};

inline const Parameter<std::string> kScanOdometry{{
    .name = "odometry.from_scans",
    .label = "Odometry from scans",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "always", "never"},
    .help = "With auto, the scans correct the drive's own odometry, or give one if it has no "
            "trajectory; with always, they replace it; with never, it is taken as it is.",
}};

inline const Parameter<std::string> kDeskew{{
    .name = "odometry.deskew",
    .label = "Deskew scans",
    .stage = Stage::read,
    .default_value = "auto",
    .choices = {"auto", "on", "off"},
    .help = "Corrects scans that have per-point times for the estimated motion during each sweep; "
            "auto does so if the scans then fit better.",
}};

inline const Parameter<double> kOdometryVoxel{{
    .name = "odometry.voxel_m",
    .label = "Odometry voxel",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = 0,
    .max = 3,
    .help =
        "The point spacing of the odometry's local map; 0 takes it from how far the scans reach.",
}};

inline const Parameter<bool> kExtrinsicGiven{{
    .name = "extrinsic.given",
    .label = "Custom extrinsic",
    .stage = Stage::read,
    .default_value = false,
    .help = "The extrinsic below takes the place of any that the layout, calib.txt or tf gives.",
}};

inline const Condition kIfExtrinsicGiven{&kExtrinsicGiven, true};

inline const Parameter<double> kExtrinsicX{{
    .name = "extrinsic.x_m",
    .label = "Extrinsic x",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -100,
    .max = 100,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's x in the frame whose poses are given.",
}};

inline const Parameter<double> kExtrinsicY{{
    .name = "extrinsic.y_m",
    .label = "Extrinsic y",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -100,
    .max = 100,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's y in the frame whose poses are given.",
}};

inline const Parameter<double> kExtrinsicZ{{
    .name = "extrinsic.z_m",
    .label = "Extrinsic z",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -100,
    .max = 100,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's z in the frame whose poses are given.",
}};

inline const Parameter<double> kExtrinsicRoll{{
    .name = "extrinsic.roll_deg",
    .label = "Extrinsic roll",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's roll in the frame whose poses are given; it is applied first.",
}};

inline const Parameter<double> kExtrinsicPitch{{
    .name = "extrinsic.pitch_deg",
    .label = "Extrinsic pitch",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's pitch in the frame whose poses are given; it is applied second.",
}};

inline const Parameter<double> kExtrinsicYaw{{
    .name = "extrinsic.yaw_deg",
    .label = "Extrinsic yaw",
    .unit = "°",
    .stage = Stage::read,
    .default_value = 0.0,
    .min = -180,
    .max = 180,
    .only_if = kIfExtrinsicGiven,
    .help = "The sensor's yaw in the frame whose poses are given; it is applied last.",
}};

inline const ParameterList kExtrinsicParameters = {
    &kExtrinsicGiven, &kExtrinsicX,     &kExtrinsicY,  &kExtrinsicZ,
    &kExtrinsicRoll,  &kExtrinsicPitch, &kExtrinsicYaw};

// These two are inline, so that the Detector can name the parameters without linking any reader.

inline const ParameterList& reading_parameters() {
    static const ParameterList kAll = [] {
        ParameterList all = {&kTestGuesses,  &kUpAxis,      &kMountRoll,    &kMountPitch,
                             &kScanUnit,     &kScanFrame,   &kPoseFrame,    &kPoseUnit,
                             &kQuaternion,   &kInvertPoses, &kWorldRoll,    &kWorldPitch,
                             &kTimeUnit,     &kTimeOffset,  &kWidestGap,    &kPosesAreOdometry,
                             &kScanOdometry, &kDeskew,      &kOdometryVoxel};
        all.insert(all.end(), kExtrinsicParameters.begin(), kExtrinsicParameters.end());
        return all;
    }();
    return kAll;
}

/// Returns null if no reading parameter has this name.
inline const ParameterSpec* find_reading_parameter(std::string_view name) {
    const auto found =
        std::ranges::find(reading_parameters(), lower_case(trim(name)), &ParameterSpec::name);
    return found == reading_parameters().end() ? nullptr : *found;
}

/// Returns the metres in one unit, for a choice of kScanUnit or kPoseUnit.
double metres_in(std::string_view unit);

/// Returns the unit vector for a choice of kUpAxis.
Eigen::Vector3d axis_named(std::string_view name);

/// The rotation that stands the stored scans upright, by kUpAxis, kMountRoll and kMountPitch.
Pose upright_turn(const ParameterValues& reading);

/// The roll and then the pitch that turn this direction to +z, to a tenth of a degree.
Eigen::Vector2d levelling_angles_deg(const Eigen::Vector3d& up);

/// A turn about x and then about y.
Pose turn_by(double roll_deg, double pitch_deg);

/// T_body_sensor, if the user gave one.
std::optional<Pose> given_extrinsic(const ParameterValues& reading);
ParameterValues& give_extrinsic(ParameterValues& reading, const Pose& T_body_sensor);

}  // namespace loopscope
