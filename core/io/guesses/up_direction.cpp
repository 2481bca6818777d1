#include "core/io/guesses/up_direction.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/preprocess/ground_plane.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

using Direction = Eigen::Vector3d;

constexpr int kTriedDirections = 48;  // No direction is over 22° from one of these.
constexpr double kSwayDeg = 20;
constexpr double kLeastGroundShare = 0.6;
constexpr double kRoomRangeM = 6;

double degrees_between(const Direction& a, const Direction& b) {
    return to_degrees(std::atan2(a.cross(b).norm(), a.dot(b)));
}

bool is_sideways(const Direction& direction) {
    return std::abs(degrees_from_z(direction) - 90) < kSwayDeg;
}

/// A plane that most scans stand on, at one distance and in one direction.
struct SteadyPlane {
    Direction normal = Direction::UnitZ();
    double height_m = 0;
    double share = 0;  // of the scans
};

SteadyPlane plane_towards(const Direction& up, std::span<const Cloud> clouds) {
    const Pose T_level_scan = turning_upright(up);
    std::vector<GroundPlane> planes;
    std::vector<double> heights_m;
    Direction sum = Direction::Zero();
    for (const Cloud& cloud : clouds) {
        const Cloud level = transformed(cloud, T_level_scan);
        const auto plane = fit_ground_plane(level);
        if (!plane || !carries(plane, level)) continue;
        planes.push_back({T_level_scan.inverse() * plane->normal, plane->height_m});
        heights_m.push_back(plane->height_m);
        sum += planes.back().normal;
    }
    if (planes.empty()) return {};
    const SteadyPlane mean{sum.normalized(), median(heights_m)};
    std::erase_if(planes, [&](const GroundPlane& plane) {
        return degrees_between(plane.normal, mean.normal) > kSwayDeg ||
               std::abs(plane.height_m - mean.height_m) > std::max(0.4, 0.15 * mean.height_m);
    });
    if (planes.empty()) return {};
    sum.setZero();
    for (const GroundPlane& plane : planes) sum += plane.normal;
    return {sum.normalized(), mean.height_m,
            static_cast<double>(planes.size()) / static_cast<double>(clouds.size())};
}

/// Searches a Fibonacci lattice of directions, first on a few of the clouds.
std::vector<SteadyPlane> steady_planes(const std::vector<Cloud>& clouds) {
    const std::vector<Cloud> few = {clouds.front(), clouds[clouds.size() / 2], clouds.back()};
    std::vector<SteadyPlane> planes;
    const auto is_known = [&](const Direction& normal) {
        return std::ranges::any_of(planes, [&](const SteadyPlane& plane) {
            return degrees_between(plane.normal, normal) < kSwayDeg;
        });
    };
    for (int i = 0; i < kTriedDirections; ++i) {
        const double z = 1 - (2 * i + 1.0) / kTriedDirections;
        const double turn = i * kPi * (3 - std::sqrt(5));
        const double across = std::sqrt(1 - z * z);
        const SteadyPlane first =
            plane_towards({across * std::cos(turn), across * std::sin(turn), z}, few);
        if (first.share == 0 || is_known(first.normal)) continue;
        const SteadyPlane plane = plane_towards(first.normal, clouds);
        if (plane.share >= kLeastGroundShare && plane.height_m > 0.1 && !is_known(plane.normal))
            planes.push_back(plane);
    }
    return planes;
}

/// The axis in the scans' frame that keeps its direction in the world while the others turn; none
/// if the drive hardly turns.
std::optional<Direction> turning_axis(const std::vector<Pose>& path) {
    if (path.empty()) return std::nullopt;
    Eigen::Matrix3d mean = Eigen::Matrix3d::Zero();
    for (const Pose& pose : path) mean += pose.linear() / static_cast<double>(path.size());
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(mean.transpose() * mean);
    if (solver.eigenvalues()[2] < 0.85 || solver.eigenvalues()[1] > 0.75) return std::nullopt;
    const Direction axis = solver.eigenvectors().col(2);
    return axis.z() < 0 ? -axis : axis;
}

/// The share of the travel that runs along this direction of the scans.
double travel_share_along(const Direction& direction, const std::vector<Pose>& path) {
    double along_m = 0;
    for (std::size_t i = 1; i < path.size(); ++i)
        along_m += std::abs((path[i].translation() - path[i - 1].translation())
                                .dot(path[i - 1].linear() * direction));
    return along_m / std::max(path_length_m(path), 1.0);
}

/// Out of doors, scans are much flatter along the vertical than along any other direction.
class Spread {
public:
    explicit Spread(const std::vector<Cloud>& clouds) {
        for (const Cloud& cloud : clouds) {
            Eigen::Matrix3Xd places(3, cloud.size());
            for (Eigen::Index i = 0; i < places.cols(); ++i)
                places.col(i) << cloud[i].x, cloud[i].y, cloud[i].z;
            const Direction middle = places.rowwise().mean();
            places.colwise() -= middle;
            scatter_ += places.lazyProduct(places.transpose());
        }
        solver_.computeDirect(scatter_);
    }

    Direction flattest() const {
        const Direction axis = solver_.eigenvectors().col(0);
        return axis.z() < 0 ? -axis : axis;
    }

    double along(const Direction& direction) const { return direction.dot(scatter_ * direction); }

    bool is_flat_along(const Direction& direction) const {
        return 3 * along(direction) < solver_.eigenvalues()[1];
    }

private:
    Eigen::Matrix3d scatter_ = Eigen::Matrix3d::Zero();
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver_;
};

std::vector<Cloud> thinned_clouds(const std::vector<SampledScan>& scans) {
    std::vector<Cloud> clouds;
    for (const SampledScan& sampled : scans) {
        if (sampled.failure.empty()) clouds.push_back(voxel_filter(sampled.scan.cloud, 0.4));
    }
    return clouds;
}

}  // namespace

double degrees_from_z(const Direction& direction) {
    return degrees_between(direction, Direction::UnitZ());
}

UpFinding find_up(const std::vector<SampledScan>& scans, const std::vector<Pose>& path) {
    using Source = UpFinding::Source;
    const std::vector<Cloud> clouds = thinned_clouds(scans);
    if (clouds.empty()) return {};
    const std::optional<Direction> axis = turning_axis(path);
    const Spread spread(clouds);
    const auto is_axis = [&](const Direction& normal) {
        return axis && std::abs(axis->dot(normal)) > std::cos(to_radians(kSwayDeg));
    };
    const SteadyPlane given = plane_towards(Direction::UnitZ(), clouds);
    const bool has_ground = given.share >= 0.5 && degrees_from_z(given.normal) < kSteepMountDeg;
    const bool may_be_wall = axis ? !is_axis(given.normal)
                                  : spread.is_flat_along(spread.flattest()) &&
                                        degrees_from_z(spread.flattest()) > 2 * kSteepMountDeg;
    if (has_ground && !may_be_wall) return {};

    const bool is_indoors = median_range_m(scans) < kRoomRangeM;
    std::vector<SteadyPlane> planes = steady_planes(clouds);
    std::erase_if(planes, [&](const SteadyPlane& plane) {
        // A sensor whose floor is hidden sees only the ceiling.
        if (is_indoors && degrees_from_z(plane.normal) > 180 - kSteepMountDeg) return true;
        if (is_axis(plane.normal)) return false;
        // Indoors, only a drive's turns can tell a floor that is seen sideways from a wall.
        if (is_indoors && is_sideways(plane.normal)) return true;
        return !spread.is_flat_along(plane.normal) ||
               (!axis && travel_share_along(plane.normal, path) > 0.8);
    });
    if (!planes.empty()) {
        // Of a floor and a ceiling, the floor is likelier to be the one towards −z, and the nearer.
        const SteadyPlane best = std::ranges::max(planes, {}, [](const SteadyPlane& plane) {
            return plane.share + 0.4 * plane.normal.z() - 0.1 * plane.height_m;
        });
        if (degrees_from_z(best.normal) < kSteepMountDeg) return {};
        return {Source::ground, best.normal, std::ranges::any_of(planes, [&](const auto& plane) {
                    return degrees_between(plane.normal, -best.normal) < kSwayDeg;
                })};
    }
    if (has_ground) return {};
    if (axis && degrees_from_z(*axis) > kSteepMountDeg &&
        spread.along(*axis) < spread.along(Direction::UnitZ()))
        return {Source::turns, *axis};
    if (!is_axis(Direction::UnitZ()) && !(is_indoors && is_sideways(spread.flattest())) &&
        spread.is_flat_along(spread.flattest()) &&
        degrees_from_z(spread.flattest()) > kSteepMountDeg)
        return {Source::unclear, spread.flattest()};
    return {};
}

std::optional<Direction> find_up_of_world(const std::vector<SampledScan>& scans, const Drive& drive,
                                          const RecordPoses& poses) {
    Direction sum = Direction::Zero();
    double count = 0;
    for (const SampledScan& sampled : scans) {
        const std::optional<Pose>& pose = poses[drive.records[sampled.number]];
        if (!pose || !sampled.failure.empty()) continue;
        const auto ground = fit_ground_plane(sampled.scan.cloud);
        sum += pose->linear() * (ground ? ground->normal : Direction::UnitZ());
        ++count;
    }
    // Normals that point all ways show a wrong mounting, and no one tilt.
    return sum.norm() > 0.9 * count ? std::optional(sum.normalized()) : std::nullopt;
}

}  // namespace loopscope
