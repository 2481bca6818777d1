#include "core/simulation/route.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"

namespace loopscope {
namespace {

using Eigen::Vector2d;
using Eigen::Vector3d;

constexpr double kSampleM = 0.25;
constexpr int kRoadRounding = 20;  // samples to each side
constexpr int kCorridorRounding = 4;

/// The scales of an odometry's distances and turns, and its random walk over one metre.
struct OdometryModel {
    double scale;
    double turn_scale;
    double walk_m;
    double walk_deg;
};

constexpr OdometryModel kLidarModel{1.004, 1, 0.005, 0.01};
// A wheel's radius and the distance between the wheels are never quite known, and tyres slip.
constexpr OdometryModel kWheelModel{1.02, 1.03, 0.02, 0.5};

/// (x, y, lane) at even steps along the straight legs.
std::vector<Vector3d> sample_legs(const std::vector<Waypoint>& route) {
    std::vector<Vector3d> samples;
    for (std::size_t leg = 0; leg + 1 < route.size(); ++leg) {
        const Vector2d span = route[leg + 1].place - route[leg].place;
        const auto count = static_cast<int>(span.norm() / kSampleM);
        for (int i = 0; i < count; ++i) {
            const Vector2d place = route[leg].place + span * i / count;
            samples.emplace_back(place.x(), place.y(), route[leg].lane_m);
        }
    }
    return samples;
}

std::vector<Vector3d> smoothed(const std::vector<Vector3d>& samples, int rounding) {
    const auto count = static_cast<int>(samples.size());
    std::vector<Vector3d> smooth(samples.size(), Vector3d::Zero());
    for (int i = 0; i < count; ++i) {
        const int reach = std::min({rounding, i, count - 1 - i});
        for (int j = i - reach; j <= i + reach; ++j) smooth[i] += samples[j] / (2 * reach + 1);
    }
    return smooth;
}

std::vector<Vector2d> lane_path(const std::vector<Waypoint>& route, int rounding) {
    const std::vector<Vector3d> centre = smoothed(smoothed(sample_legs(route), rounding), rounding);
    std::vector<Vector2d> path;
    for (std::size_t i = 0; i + 1 < centre.size(); ++i) {
        const Vector2d ahead = (centre[i + 1] - centre[i]).head<2>().normalized();
        path.emplace_back(centre[i].head<2>() + centre[i].z() * Vector2d(ahead.y(), -ahead.x()));
    }
    return path;
}

Pose standing_at(const Vector2d& place, const Vector2d& ahead, const Terrain& terrain) {
    const auto on_ground = [&](const Vector2d& at) {
        return Vector3d(at.x(), at.y(), terrain.height_m(at));
    };
    const Vector3d origin = on_ground(place);
    const Vector3d forward = (on_ground(place + ahead) - origin).normalized();
    const Vector3d up =
        forward.cross(on_ground(place + Vector2d(-ahead.y(), ahead.x())) - origin).normalized();
    Pose pose = Pose::Identity();
    pose.linear() << forward, up.cross(forward), up;
    pose.translation() = origin;
    return pose;
}

}  // namespace

std::vector<Pose> follow_route(const DrivePlan& plan, const Scene& scene) {
    const std::vector<Vector2d> path =
        lane_path(plan.route, scene.ceiling_m > 0 ? kCorridorRounding : kRoadRounding);
    std::vector<Pose> poses;
    double travel_m = 0;
    for (std::size_t i = 0; i + 1 < path.size(); ++i) {
        const Vector2d step = path[i + 1] - path[i];
        const auto next_scan_m = [&] { return plan.step_m * static_cast<double>(poses.size()); };
        while (next_scan_m() < travel_m + step.norm()) {
            const Vector2d ahead = step.normalized();
            poses.push_back(
                standing_at(path[i] + (next_scan_m() - travel_m) * ahead, ahead, scene.terrain));
        }
        travel_m += step.norm();
    }
    return poses;
}

std::vector<Pose> drifting_odometry(const std::vector<Pose>& poses, const DrivePlan& plan) {
    const OdometryModel& model = plan.has_wheel_odometry ? kWheelModel : kLidarModel;
    Random random(plan.seed, 1);
    std::vector<Pose> odometry = {poses.front()};
    for (std::size_t i = 1; i < poses.size(); ++i) {
        Pose step = poses[i - 1].inverse() * poses[i];
        const double length_m = step.translation().norm();
        step.translation() *= model.scale;
        const double spread = std::sqrt(length_m);  // errors add up as a random walk
        const Pose2 error{random.noise(model.walk_m * spread), random.noise(model.walk_m * spread),
                          plan.yaw_drift_deg_per_km * length_m / 1000 +
                              random.noise(model.walk_deg * spread) +
                              (model.turn_scale - 1) * to_planar(step).yaw_deg};
        odometry.push_back(odometry.back() * step * to_pose(error));
    }
    return odometry;
}

}  // namespace loopscope
