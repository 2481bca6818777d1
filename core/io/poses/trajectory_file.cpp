#include "core/io/poses/trajectory_file.h"

#include <fmt/format.h>
#include <algorithm>

#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/npy.h"
#include "core/base/text.h"
#include "core/geometry/noisy_track.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/pose_table.h"
#include "core/io/poses/stamps.h"
#include "core/io/scans/pcd_fields.h"

namespace loopscope {
namespace {

using RowMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

Trajectory read_graph(const fs::path& file) {
    Trajectory trajectory{.file = file, .form = "g2o vertices"};
    for (const auto& [id, pose] : read_g2o_vertices(file)) {
        trajectory.ids.push_back(id);
        trajectory.poses.push_back(pose);
    }
    return trajectory;
}

bool is_shape_of_poses(const std::vector<std::size_t>& shape) {
    return shape.size() == 3 && shape[0] > 0 && (shape[1] == 3 || shape[1] == 4) && shape[2] == 4;
}

/// KISS-ICP saves an array of 4×4 matrices.
Trajectory read_pose_array(const fs::path& file) {
    const auto array = read_npy<double>(file, "(poses, 4, 4)");
    if (!is_shape_of_poses(array.shape))
        throw InputError(file, fmt::format("has the shape {}. Save a trajectory as an array of "
                                           "shape (poses, 4, 4).",
                                           shape_text(array.shape)));
    Trajectory trajectory{.file = file, .form = "an array of matrices"};
    for (std::size_t i = 0; i < array.shape[0]; ++i) {
        const auto pose =
            pose_from_rows(std::span(array.values).subspan(4 * array.shape[1] * i).first<12>());
        if (!pose || !is_on_earth(*pose))
            throw InputError(file,
                             fmt::format("matrix {} is not a rotation and a translation. Save "
                                         "each pose with its translation in the last column.",
                                         i));
        trajectory.poses.push_back(*pose);
    }
    return trajectory;
}

/// LIO-SAM saves a point for each keyframe, with the keyframe's number as its intensity.
Trajectory read_pose_cloud(const fs::path& file) {
    auto fields = read_pcd_fields(file, {"x", "y", "z", "roll", "pitch", "yaw", "time"});
    Trajectory trajectory{.file = file,
                          .form = "LIO-SAM's keyframe poses",
                          .has_headings = fields.contains("roll") && fields.contains("pitch") &&
                                          fields.contains("yaw")};
    const auto triple = [&](std::size_t i, const char* x, const char* y, const char* z) {
        return Eigen::Vector3d(fields[x][i], fields[y][i], fields[z][i]);
    };
    for (std::size_t i = 0; i < fields["x"].size(); ++i) {
        trajectory.poses.push_back(from_euler(
            triple(i, "x", "y", "z"),
            trajectory.has_headings ? triple(i, "roll", "pitch", "yaw") : Eigen::Vector3d::Zero()));
        if (!is_on_earth(trajectory.poses.back()))
            throw InputError(file, fmt::format("its point {} is no pose. Save it again.", i + 1));
    }
    // An ASCII file may round the times until many are equal.
    const std::vector<double>& times = fields["time"];
    if (std::ranges::adjacent_find(times, std::not_fn(std::less())) == times.end()) {
        trajectory.time_unit_ns = 1e9;
        trajectory.stamps_ns = to_stamps_ns({times.begin(), times.end()}, 1e9, file);
    }
    return trajectory;
}

}  // namespace

Trajectory read_trajectory(const fs::path& file) {
    const std::string extension = extension_of(file);
    Trajectory trajectory = extension == ".g2o"   ? read_graph(file)
                            : extension == ".npy" ? read_pose_array(file)
                            : extension == ".pcd" ? read_pose_cloud(file)
                                                  : read_pose_table(file);
    if (!trajectory.has_headings) keep_only_positions(trajectory);
    return trajectory;
}

void keep_only_positions(Trajectory& trajectory) {
    constexpr double kHarmlessNoiseM = 0.1;
    // Steps of uneven length look like noise, so only a receiver's fixes are steadied.
    if (const double noise_m = jitter_m(trajectory.poses);
        noise_m > kHarmlessNoiseM && !trajectory.projection.empty()) {
        trajectory.poses = steadied(std::move(trajectory.poses), noise_m);
        trajectory.deviations_m.resize(trajectory.poses.size(), noise_m);
    }
    trajectory.poses = facing_along_track(std::move(trajectory.poses));
    trajectory.has_headings = false;
    trajectory.T_body_sensor.reset();
    trajectory.w_first.reset();
    trajectory.warnings.push_back(no_headings_warning(trajectory.file));
}

bool never_turns(const Trajectory& trajectory) {
    return std::ranges::all_of(trajectory.poses, [&](const Pose& pose) {
        return pose.linear() == trajectory.poses[0].linear();
    });
}

bool holds_poses(const fs::path& file) {
    const std::string extension = extension_of(file);
    try {
        if (extension == ".npy") return is_shape_of_poses(read_npy_shape(file));
        return extension == ".pcd" && read_pcd_layout(file).has("yaw");
    } catch (const InputError&) {
        return false;  // Its reader reports the damage.
    }
}

bool is_on_earth(const Pose& pose) {
    constexpr double kFarthest = 1e10;  // UTM in millimetres
    return pose.translation().cwiseAbs().sum() < kFarthest && pose.matrix().allFinite();
}

std::string no_headings_warning(const fs::path& file) {
    return file.string() +
           ": it holds only positions, which tell true loops from false ones, but cannot "
           "judge their poses. The headings that are shown are those of the track.";
}

Pose with_other_quaternion_order(const Pose& pose, bool was_w_first) {
    const Eigen::Quaterniond q(pose.linear());
    return Eigen::Translation3d(pose.translation()) *
           (was_w_first ? Eigen::Quaterniond(q.z(), q.w(), q.x(), q.y())
                        : Eigen::Quaterniond(q.x(), q.y(), q.z(), q.w()));
}

std::string to_place_and_quaternion(const Pose& pose, std::string_view separator) {
    const Eigen::Quaterniond rotation(pose.linear());
    const Eigen::Vector3d place = pose.translation();
    return fmt::format(
        "{:.6f}{}{:.9f}", fmt::join(place.data(), place.data() + 3, separator), separator,
        fmt::join(rotation.coeffs().data(), rotation.coeffs().data() + 4, separator));
}

std::string to_kitti_row(const Pose& pose) {
    const RowMatrix matrix = pose.matrix().topRows<3>();
    return fmt::format("{:.12e}\n", fmt::join(matrix.data(), matrix.data() + matrix.size(),
                                              " "));  // a micrometre in UTM
}

}  // namespace loopscope
