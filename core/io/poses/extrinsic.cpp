#include "core/io/poses/extrinsic.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/reading.h"

namespace loopscope {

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
    if (pose && pose->matrix().allFinite() && pose->translation().norm() <= kExtrinsicX.max)
        return *pose;
    throw InputError(
        file,
        "is not an extrinsic. Give x y z roll pitch yaw (metres and degrees), x y z qx qy qz qw, "
        "or a 3×4 or 4×4 matrix by rows, or a file that holds one of these.");
}

}  // namespace loopscope
