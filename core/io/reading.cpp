#include "core/io/reading.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/kitti_calibration.h"
#include "core/io/number_table.h"
#include "core/io/trajectory_file.h"

namespace loopscope {

const ParameterList& reading_parameters() {
    static const ParameterList kAll = [] {
        ParameterList all = {&kUpAxis,     &kScanUnit,   &kScanFrame,   &kPoseFrame,
                             &kPoseUnit,   &kQuaternion, &kInvertPoses, &kWorldRoll,
                             &kWorldPitch, &kTimeUnit,   &kTimeOffset,  &kWidestGap};
        all.insert(all.end(), kExtrinsicParameters.begin(), kExtrinsicParameters.end());
        return all;
    }();
    return kAll;
}

const ParameterSpec* find_reading_parameter(std::string_view name) {
    const auto found =
        std::ranges::find(reading_parameters(), lower_case(trim(name)), &ParameterSpec::name);
    return found == reading_parameters().end() ? nullptr : *found;
}

double metres_in(std::string_view unit) {
    return unit == "mm" ? 1e-3 : unit == "cm" ? 1e-2 : 1;
}

Eigen::Vector3d axis_named(std::string_view name) {
    return (name.starts_with('-') ? -1 : 1) * Eigen::Vector3d::Unit(name.back() - 'x');
}

std::optional<Pose> given_extrinsic(const Settings& reading) {
    if (!reading[kExtrinsicGiven]) return std::nullopt;
    return from_euler(
        {reading[kExtrinsicX], reading[kExtrinsicY], reading[kExtrinsicZ]},
        to_radians(1) * Eigen::Vector3d(reading[kExtrinsicRoll], reading[kExtrinsicPitch],
                                        reading[kExtrinsicYaw]));
}

Settings& give_extrinsic(Settings& reading, const Pose& T_body_sensor) {
    Eigen::Matrix<double, 6, 1> values;
    values << T_body_sensor.translation(), to_degrees(1) * euler_angles_of(T_body_sensor);
    for (int i = 0; i < 6; ++i)
        reading.set(*kExtrinsicParameters[i + 1], std::round(values[i] * 1e6) / 1e6 + 0.0);
    return reading.set(kExtrinsicGiven, true);
}

Pose parse_extrinsic(const std::string& file_or_numbers) {
    std::error_code ignored;
    const fs::path file = file_or_numbers;
    const bool is_file = fs::exists(file, ignored);
    if (const auto calibrated = is_file ? read_kitti_calibration(file) : std::nullopt)
        return *calibrated;
    std::vector<double> v;
    if (is_file) {
        for (const NumberRow& row : read_number_table(file))
            v.insert(v.end(), row.values.begin(), row.values.end());
    } else {
        for (const std::string& cell : split_cells(file_or_numbers))
            v.push_back(parse_number(cell).value_or(NAN));
    }
    std::optional<Pose> pose;
    if (v.size() == 6)
        pose = from_euler(Eigen::Vector3d(v.data()), to_radians(1) * Eigen::Vector3d(&v[3]));
    if (v.size() == 7)
        pose = pose_from_quaternion(Eigen::Vector3d(v.data()), Eigen::Quaterniond(&v[3]));
    if (v.size() == 12 || v.size() == 16) pose = pose_from_rows(std::span(v).first<12>());
    if (pose && pose->matrix().allFinite() && pose->translation().norm() <= kExtrinsicX.most)
        return *pose;
    throw InputError(
        file,
        "is not an extrinsic. Give x y z roll pitch yaw (metres and degrees), x y z qx qy qz qw, "
        "or a 3×4 or 4×4 matrix by rows, or a file that holds one of these.");
}

}  // namespace loopscope
