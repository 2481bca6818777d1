#include "core/evaluation/trajectory_error.h"

namespace loopscope {
namespace {

Eigen::Matrix3Xd places_of(const std::vector<Pose>& poses) {
    Eigen::Matrix3Xd places(3, poses.size());
    for (Eigen::Index i = 0; i < places.cols(); ++i) places.col(i) = poses[i].translation();
    return places;
}

}  // namespace

Pose best_alignment(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
    return Pose(Eigen::umeyama(places_of(poses), places_of(reference), false));
}

double trajectory_error_m(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
    return std::sqrt((best_alignment(poses, reference) * places_of(poses) - places_of(reference))
                         .colwise()
                         .squaredNorm()
                         .mean());
}

std::vector<Pose> aligned_to(std::vector<Pose> poses, const std::vector<Pose>& reference) {
    const Pose alignment = reference.empty() ? Pose::Identity() : best_alignment(poses, reference);
    for (Pose& pose : poses) pose = alignment * pose;
    return poses;
}

}  // namespace loopscope
