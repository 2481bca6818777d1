#include "core/io/poses/kitti_calibration.h"

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {
namespace {

/// The numbers of the first line that starts with one of the keys; NaN for a value that is none.
std::optional<NumberRow> find_row(const std::filesystem::path& file,
                                  std::initializer_list<std::string_view> keys) {
    const std::string text = lower_case(read_text(file));
    for (const auto& [number, whole_line] : Lines(text, file)) {
        constexpr std::string_view kAfterKey = ": \t,;\"";
        std::string_view line = trim(whole_line.substr(0, whole_line.find('#')));
        if (line.starts_with('"')) line.remove_prefix(1);
        const std::size_t key_end = line.find_first_of(kAfterKey);
        if (std::ranges::count(keys, line.substr(0, key_end)) == 0) continue;
        line.remove_prefix(std::min(line.find_first_not_of(kAfterKey, key_end), line.size()));
        NumberRow row{number};
        for (const std::string& cell : split_cells(line))
            row.values.push_back(parse_number(cell).value_or(NAN));
        return row;
    }
    return std::nullopt;
}

std::optional<Pose> mounting_in(const std::vector<double>& values) {
    const auto pose =
        values.size() == 12 ? pose_from_rows(std::span(values).first<12>()) : std::nullopt;
    return pose && pose->translation().norm() < 100 ? pose : std::nullopt;
}

}  // namespace

Pose bare_camera_axes() {
    Pose T_camera_lidar = Pose::Identity();
    T_camera_lidar.linear() << 0, -1, 0, 0, 0, -1, 1, 0, 0;
    return T_camera_lidar;
}

std::optional<Pose> read_kitti_calibration(const std::filesystem::path& file) {
    const auto row = find_row(file, {"tr", "tr_velo_to_cam"});
    if (!row) return std::nullopt;
    if (const auto pose = mounting_in(row->values)) return pose;
    throw InputError(file, row->line,
                     "Tr must be 12 numbers: the 3×4 LiDAR-to-camera transform, row by row. Copy "
                     "the file again.");
}

Pose read_rotation_and_translation(const std::filesystem::path& file) {
    const std::vector<double> r = find_row(file, {"r"}).value_or(NumberRow{}).values;
    const std::vector<double> t = find_row(file, {"t"}).value_or(NumberRow{}).values;
    if (r.size() == 9 && t.size() == 3) {
        if (const auto pose = mounting_in(
                {r[0], r[1], r[2], t[0], r[3], r[4], r[5], t[1], r[6], r[7], r[8], t[2]}))
            return *pose;
    }
    throw InputError(file,
                     "must have a line R: with the 9 values of a rotation, and a line T: with 3. "
                     "Copy the file again.");
}

Pose read_kitti_360_mounting(const std::filesystem::path& camera_to_pose,
                             const std::filesystem::path& camera_to_lidar) {
    const auto T_imu_camera =
        mounting_in(find_row(camera_to_pose, {"image_00"}).value_or(NumberRow{}).values);
    if (!T_imu_camera)
        throw InputError(camera_to_pose,
                         "must have a line image_00: with a 3×4 transform. Copy the file again.");
    const auto T_lidar_camera = mounting_in(read_number_table(camera_to_lidar)[0].values);
    if (!T_lidar_camera)
        throw InputError(camera_to_lidar,
                         "must have one line with a 3×4 transform. Copy the file again.");
    return *T_imu_camera * T_lidar_camera->inverse();
}

std::optional<double> travel_share_along_z(const std::vector<Pose>& poses) {
    constexpr double kShortestPathM = 0.5;
    double along_z_m = 0;
    for (std::size_t i = 1; i < poses.size(); ++i) {
        const Eigen::Vector3d step = poses[i].translation() - poses[i - 1].translation();
        along_z_m += std::abs(step.dot(poses[i - 1].linear().col(2)));
    }
    const double length_m = path_length_m(poses);
    if (length_m < kShortestPathM) return std::nullopt;
    return along_z_m / length_m;
}

std::vector<Pose> to_lidar_poses(std::vector<Pose> poses, const Pose& T_camera_lidar) {
    for (Pose& pose : poses) pose = T_camera_lidar.inverse() * pose * T_camera_lidar;
    return poses;
}

}  // namespace loopscope
