#include "core/io/reading.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace loopscope {

double metres_in(std::string_view unit) {
    return unit == "mm" ? 1e-3 : unit == "cm" ? 1e-2 : 1;
}

Eigen::Vector3d axis_named(std::string_view name) {
    return (name.starts_with('-') ? -1 : 1) * Eigen::Vector3d::Unit(name.back() - 'x');
}

Pose upright_turn(const ParameterValues& reading) {
    return turn_by(reading[kMountRoll], reading[kMountPitch]) *
           turning_upright(axis_named(reading[kUpAxis]));
}

Eigen::Vector2d levelling_angles_deg(const Eigen::Vector3d& up) {
    const Eigen::Array2d angles(std::atan2(up.y(), up.z()),
                                -std::atan2(up.x(), up.tail<2>().norm()));
    return (10 * to_degrees(1) * angles).round() / 10 + 0.0;
}

Pose turn_by(double roll_deg, double pitch_deg) {
    return from_euler({0, 0, 0}, {to_radians(roll_deg), to_radians(pitch_deg), 0});
}

std::optional<Pose> given_extrinsic(const ParameterValues& reading) {
    if (!reading[kExtrinsicGiven]) return std::nullopt;
    return from_euler(
        {reading[kExtrinsicX], reading[kExtrinsicY], reading[kExtrinsicZ]},
        to_radians(1) * Eigen::Vector3d(reading[kExtrinsicRoll], reading[kExtrinsicPitch],
                                        reading[kExtrinsicYaw]));
}

ParameterValues& give_extrinsic(ParameterValues& reading, const Pose& T_body_sensor) {
    Eigen::Matrix<double, 6, 1> values;
    values << T_body_sensor.translation(), to_degrees(1) * euler_angles_of(T_body_sensor);
    for (int i = 0; i < 6; ++i)
        reading.set(*kExtrinsicParameters[i + 1], std::round(values[i] * 1e6) / 1e6 + 0.0);
    return reading.set(kExtrinsicGiven, true);
}

}  // namespace loopscope
