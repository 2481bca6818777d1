#include "core/preprocess/ground_plane.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/geometry/scan_kind.h"

namespace loopscope {
namespace {

using Vector = Eigen::Vector3f;

constexpr int kReachM = 15;  // cells are 1 m wide
constexpr float kBandM = 0.15F;
constexpr float kSteepestSlope = 0.6F;  // 31°
constexpr float kLowestSensorM = -0.5F;
constexpr int kDraws = 120;
constexpr std::size_t kFewestCells = 20;
constexpr double kLeastSupport = 0.25;
constexpr float kLeastDropM = 1.5F;  // Anything lower may be a bench, a bed of plants or a car.

/// Ground is at the bottom, so only the lowest point of each cell is a candidate.
std::vector<Vector> lowest_points(const Cloud& cloud) {
    constexpr std::size_t kSide = std::size_t{2} * kReachM;
    std::vector<const Point*> cells(kSide * kSide, nullptr);
    for (const Point& point : cloud) {
        if (point.x * point.x + point.y * point.y >= kReachM * kReachM - 1) continue;
        const Point*& lowest = cells[static_cast<int>(point.x + kReachM) * kSide +
                                     static_cast<int>(point.y + kReachM)];
        if (lowest == nullptr || point.z < lowest->z) lowest = &point;
    }
    std::vector<Vector> points;
    for (const Point* point : cells) {
        if (point != nullptr) points.emplace_back(point->x, point->y, point->z);
    }
    return points;
}

// Planes are (a, b, c) of z = a·x + b·y + c.

float rise_above(const Vector& plane, const Vector& point) {
    return point.z() - plane.dot(Vector(point.x(), point.y(), 1));
}

std::optional<Vector> fit(const std::vector<Vector>& points) {
    Eigen::Matrix3d normal_matrix = Eigen::Matrix3d::Zero();
    Eigen::Vector3d right_side = Eigen::Vector3d::Zero();
    for (const Vector& point : points) {
        const Eigen::Vector3d row(point.x(), point.y(), 1);
        normal_matrix += row * row.transpose();
        right_side += row * point.z();
    }
    if (normal_matrix.determinant() < 1) return std::nullopt;  // the points are nearly in a line
    const Vector plane = (normal_matrix.inverse() * right_side).cast<float>();
    if (plane.head<2>().norm() > kSteepestSlope || -plane.z() < kLowestSensorM) return std::nullopt;
    return plane;
}

/// Points on the plane count for it, and points beneath it against it.
float score(const Vector& plane, const Eigen::ArrayX3f& points) {
    const auto rise =
        (points.col(2) - plane.x() * points.col(0) - plane.y() * points.col(1) - plane.z()) /
        kBandM;
    return (1 - rise.square()).max(0.0F).sum() - 0.5F * static_cast<float>((rise < -2).count());
}

std::optional<Vector> best_of_draws(const std::vector<Vector>& points) {
    Random random(1);
    const auto pick = [&] { return points[random.below(points.size())]; };
    Eigen::ArrayX3f by_axis(points.size(), 3);
    for (Eigen::Index i = 0; i < by_axis.rows(); ++i) by_axis.row(i) = points[i].transpose();
    std::optional<Vector> best;
    float best_score = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
        const auto plane = fit({pick(), pick(), pick()});
        if (const float drawn = plane ? score(*plane, by_axis) : 0; drawn > best_score) {
            best = plane;
            best_score = drawn;
        }
    }
    return best;
}

std::vector<Vector> points_on(const Vector& plane, std::vector<Vector> points) {
    std::erase_if(points,
                  [&](const Vector& point) { return std::abs(rise_above(plane, point)) > kBandM; });
    return points;
}

/// Fits the plane anew to the points on it, which `inliers` then holds.
std::optional<Vector> refined(std::optional<Vector> plane, const std::vector<Vector>& points,
                              std::vector<Vector>& inliers) {
    for (int round = 0; round < 3 && plane; ++round) {
        inliers = points_on(*plane, points);
        plane = fit(inliers);
    }
    return plane;
}

/// The floor round the sensor, if much of the scene lies well below it, as a street does that is
/// seen through windows or from a bridge. `wide` is the plane of the whole scene.
std::optional<Vector> raised_floor(const std::vector<Vector>& points,
                                   const std::optional<Vector>& wide) {
    std::vector<Vector> near = points;
    std::ranges::nth_element(near, near.begin() + kFewestCells - 1, {},
                             [](const Vector& point) { return point.head<2>().squaredNorm(); });
    near.resize(kFewestCells);
    // A floor hides what is beneath it.
    if (wide && 5 * points_on(*wide, near).size() > near.size()) return std::nullopt;
    std::vector<Vector> inliers;
    const auto floor = refined(best_of_draws(near), points, inliers);
    if (!floor || 2 * points_on(*floor, near).size() < near.size() || floor->z() > 0)
        return std::nullopt;
    const auto beneath = std::ranges::count_if(
        points, [&](const Vector& point) { return rise_above(*floor, point) < -kLeastDropM; });
    return 5 * beneath >= std::ssize(points) && (!wide || floor->z() - wide->z() > kLeastDropM)
               ? floor
               : std::nullopt;
}

}  // namespace

double GroundPlane::tilt_deg() const {
    return to_degrees(std::acos(std::min(1.0, normal.z())));
}

Pose GroundPlane::T_level_sensor() const {
    return turning_upright(normal);
}

std::optional<GroundPlane> fit_ground_plane(const Cloud& cloud) {
    if (is_flat(cloud)) return std::nullopt;
    const std::vector<Vector> points = lowest_points(cloud);
    if (points.size() < kFewestCells) return std::nullopt;
    std::vector<Vector> inliers;
    std::optional<Vector> plane = refined(best_of_draws(points), points, inliers);
    const double support = static_cast<double>(inliers.size()) / static_cast<double>(points.size());
    if (inliers.size() < kFewestCells || support < kLeastSupport) plane.reset();
    if (const auto floor = raised_floor(points, plane)) plane = floor;
    if (!plane) return std::nullopt;
    const Eigen::Vector3d upwards(-plane->x(), -plane->y(), 1);
    return GroundPlane{upwards.normalized(), -plane->z() / upwards.norm()};
}

bool carries(const std::optional<GroundPlane>& ground, const Cloud& cloud) {
    int balance = 0;
    for (const Point& point : cloud) {
        const double rise_m = ground ? ground->rise_m(point) : 0;
        balance += rise_m > 0.5 ? 1 : rise_m < -0.5 ? -1 : 0;
    }
    return balance > 0;
}

}  // namespace loopscope
