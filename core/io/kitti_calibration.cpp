#include "core/io/kitti_calibration.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/number_table.h"
#include "core/io/trajectory_file.h"

namespace loopscope {

Pose bare_camera_axes() {
    Pose T_camera_lidar = Pose::Identity();
    T_camera_lidar.linear() << 0, -1, 0, 0, 0, -1, 1, 0, 0;
    return T_camera_lidar;
}

std::optional<Pose> read_kitti_calibration(const std::filesystem::path& file) {
    const std::string text = lower_case(read_text(file));
    std::size_t number = 0;
    for (std::string_view line : split(text, '\n')) {
        ++number;
        line = trim(line.substr(0, line.find('#')));
        const std::size_t key_end = line.find_first_of(": \t,;");
        const std::string_view key = line.substr(0, key_end);
        if (key != "tr" && key != "tr_velo_to_cam") continue;

        line.remove_prefix(std::min(line.find_first_not_of(": \t,;", key_end), line.size()));
        std::vector<double> values;
        for (const std::string& cell : split_cells(line)) {
            values.push_back(parse_number(cell).value_or(NAN));
        }
        const auto pose =
            values.size() == 12 ? pose_from_rows(std::span(values).first<12>()) : std::nullopt;
        if (pose && pose->translation().norm() < 1e3) return pose;
        throw InputError(file, number,
                         "Tr must be 12 numbers: the 3×4 LiDAR-to-camera transform, row by row. "
                         "Copy the file again.");
    }
    return std::nullopt;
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
