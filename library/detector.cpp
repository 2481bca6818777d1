#include <loopscope/detector.h>

#include "core/base/error.h"
#include "core/detector/online_detector.h"

namespace loopscope {
namespace {

using RowMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

Cloud to_cloud(const std::vector<Detector::Point>& scan) {
    Cloud cloud;
    cloud.reserve(scan.size());
    for (const auto& [x, y, z, intensity] : scan) cloud.push_back({x, y, z, intensity});
    return cloud;
}

Pose checked_pose(const Detector::Pose& rows) {
    const std::optional<Pose> pose = pose_from_rows(rows);
    if (pose && pose->translation().allFinite()) return *pose;
    throw UsageError(
        "The odometry is not a rotation and a translation. Give its 3×4 matrix row by row.");
}

Detector::Pose to_rows(const Pose& pose) {
    Detector::Pose rows;
    RowMatrix::Map(rows.data()) = pose.affine();
    return rows;
}

std::optional<Detector::Loop> to_public(const std::optional<Loop>& loop) {
    if (!loop) return std::nullopt;
    Detector::Loop found{loop->query, loop->match, loop->distance};
    if (!loop->pose) return found;
    found.T_match_query = to_rows(loop->pose->T_match_query);
    found.has_translation = loop->pose->has_translation;
    return found;
}

std::vector<Detector::Loop> to_public(const std::vector<Loop>& loops) {
    std::vector<Detector::Loop> found;
    for (const Loop& loop : loops) found.push_back(*to_public(loop));
    return found;
}

}  // namespace

struct Detector::State : OnlineDetector {
    using OnlineDetector::OnlineDetector;
};

Detector::Detector(const std::string& parameter_file)
    : state_(std::make_unique<State>(parameter_file)) {}

Detector::~Detector() = default;
Detector::Detector(Detector&&) noexcept = default;
Detector& Detector::operator=(Detector&&) noexcept = default;

std::optional<Detector::Loop> Detector::add(const std::vector<Point>& scan,
                                            const Pose& T_odometry_sensor) {
    return to_public(state_->add(to_cloud(scan), checked_pose(T_odometry_sensor)));
}

std::optional<Detector::Loop> Detector::locate(const std::vector<Point>& scan,
                                               const Pose& T_odometry_sensor) {
    return to_public(state_->locate(to_cloud(scan), checked_pose(T_odometry_sensor)));
}

std::vector<Detector::Loop> Detector::take_late_loops() {
    return to_public(state_->take_late_loops());
}

std::vector<Detector::Loop> Detector::take_late_locations() {
    return to_public(state_->take_late_locations());
}

std::optional<Detector::Pose> Detector::keyframe_pose(std::int64_t scan) const {
    const std::optional<loopscope::Pose> pose = state_->keyframe_pose(scan);
    return pose ? std::optional(to_rows(*pose)) : std::nullopt;
}

std::size_t Detector::keyframes() const {
    return state_->keyframes();
}

void Detector::save_map(const std::string& file) const {
    state_->save_map(file);
}

void Detector::load_map(const std::string& file) {
    state_->load_map(file);
}

}  // namespace loopscope
