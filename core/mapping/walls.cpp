#include "core/mapping/walls.h"

#include <Eigen/Eigenvalues>
#include <numeric>
#include <unordered_map>

#include "core/geometry/kd_tree.h"

namespace loopscope {
namespace {

constexpr double kSessionTravelM = 1e7;

constexpr std::size_t kMeasuredPoints = 600'000;
constexpr std::size_t kWallSeeds = 6000;
constexpr std::size_t kMinWallPoints = 8;
constexpr std::size_t kMinWalls = 20;
constexpr double kMaxWallAspect =
    0.25;  // This is the deviation across over that along, from above.

/// The points' covariance as seen from above.
Eigen::Matrix2d spread_of(const std::vector<Eigen::Vector2d>& offsets) {
    const Eigen::Map<const Eigen::Matrix2Xd> points(offsets[0].data(), 2, std::ssize(offsets));
    const Eigen::Matrix2Xd centred = points.colwise() - points.rowwise().mean();
    return centred * centred.transpose() / static_cast<double>(offsets.size());
}

/// The span of travel from which each cube holds points.
class TravelGrid {
public:
    explicit TravelGrid(float side_m) : side_m_(side_m) {}

    void add(const Eigen::Vector3f& place, double travel_m) {
        auto& [first_m, last_m] =
            spans_.try_emplace(key_of(place), travel_m, travel_m).first->second;
        std::tie(first_m, last_m) = std::minmax({first_m, last_m, travel_m});
    }

    /// The span of the eight cubes that lie nearest.
    std::pair<double, double> span_near(const Eigen::Vector3f& place) const {
        std::pair span(HUGE_VAL, -HUGE_VAL);
        for (int corner = 0; corner < 8; ++corner) {
            const Eigen::Array3f side =
                Eigen::Array3i(corner & 1, corner >> 1 & 1, corner >> 2).cast<float>();
            const auto found = spans_.find(key_of(place.array() + side_m_ * (side - 0.5F)));
            if (found != spans_.end())
                span = {std::min(span.first, found->second.first),
                        std::max(span.second, found->second.second)};
        }
        return span;
    }

private:
    std::int64_t key_of(const Eigen::Vector3f& place) const {
        const auto cube = (place.array() / side_m_).floor().cast<std::int64_t>().eval();
        return (cube.x() * (1 << 21) + cube.y()) * (1 << 21) + cube.z();
    }

    float side_m_;
    std::unordered_map<std::int64_t, std::pair<double, double>> spans_;
};

}  // namespace

LaidOutCloud::LaidOutCloud(const MergedCloud& cloud, const std::vector<Pose>& poses,
                           const SessionLinks& sessions, int cloud_poses, double pass_m)
    : cloud_(cloud), pass_m_(pass_m) {
    std::vector<double> travel_m(poses.size());
    for (int scan = std::max(cloud_poses, 1); scan < std::ssize(poses); ++scan)
        travel_m[scan] = travel_m[scan - 1] +
                         (sessions.session_of(scan) != sessions.session_of(scan - 1)
                              ? kSessionTravelM
                              : (poses[scan].translation() - poses[scan - 1].translation()).norm());
    for (const std::size_t scan : cloud.scan_numbers) {
        T_map_scan_.push_back(
            (Eigen::Translation3d(-poses[0].translation()) * poses[scan]).cast<float>());
        travel_m_.push_back(travel_m[scan]);
    }
}

std::optional<double> LaidOutCloud::wall_thickness_m(const Job& job) const {
    const auto radius_m = static_cast<float>(std::clamp(cloud_.reach_m / 25, 0.4, 1.2));
    std::vector<Eigen::Vector3f> places(std::min(cloud_.points.size(), kMeasuredPoints));
    if (places.empty()) return std::nullopt;
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = place_of(cloud_.points[i]);
    const KdTree<3> tree(places);
    std::vector<double> thicknesses_m(std::min(places.size(), kWallSeeds), NAN);
    job.for_each(thicknesses_m.size(), [&](std::size_t seed) {
        std::vector<std::pair<std::uint32_t, float>> near;
        tree.within(places[seed], radius_m, near);
        std::vector<Eigen::Vector2d> all;
        std::vector<Eigen::Vector2d> of_pass;
        for (const auto& [index, squared_m2] : near) {
            all.emplace_back((places[index] - places[seed]).head<2>().cast<double>());
            if (are_one_pass(travel_m_[cloud_.points[index].slot],
                             travel_m_[cloud_.points[seed].slot]))
                of_pass.push_back(all.back());
        }
        if (of_pass.size() < kMinWallPoints) return;
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> wall;
        wall.computeDirect(spread_of(of_pass));
        const Eigen::Vector2d across = wall.eigenvectors().col(0);
        if (wall.eigenvalues()[0] < kMaxWallAspect * kMaxWallAspect * wall.eigenvalues()[1])
            thicknesses_m[seed] = 2 * std::sqrt(std::max(across.dot(spread_of(all) * across), 0.0));
    });
    std::erase_if(thicknesses_m, [](double one) { return std::isnan(one); });
    if (thicknesses_m.size() < kMinWalls) return std::nullopt;
    return std::reduce(thicknesses_m.begin(), thicknesses_m.end()) /
           static_cast<double>(thicknesses_m.size());
}

/// Far from a sensor its points are sparse, so a gap there would be no sign of anything.
bool LaidOutCloud::is_seen_twice(const MapPoint& point,
                                 const std::optional<Eigen::Vector3f>& other_sensor) const {
    return other_sensor && (*other_sensor - place_of(point)).norm() <= cloud_.reach_m * 2 / 3;
}

std::vector<float> LaidOutCloud::gaps_to_other_passes_m(const Job& job) const {
    constexpr int kSizes = 4;
    constexpr std::size_t kBatch = 4096;
    // Each scan gets the nearest of another pass.
    std::vector<std::optional<Eigen::Vector3f>> other_sensors(travel_m_.size());
    job.for_each(travel_m_.size(), [&](std::size_t slot) {
        auto least_m = static_cast<float>(cloud_.reach_m / 4);
        for (std::size_t other = 0; other < travel_m_.size(); ++other) {
            const Eigen::Vector3f sensor = T_map_scan_[other].translation();
            const float distance_m = (sensor - T_map_scan_[slot].translation()).norm();
            if (distance_m >= least_m || are_one_pass(travel_m_[slot], travel_m_[other])) continue;
            least_m = distance_m;
            other_sensors[slot] = sensor;
        }
    });
    std::vector<TravelGrid> grids;
    const auto side_m = [&](int size) {
        return static_cast<float>(max_gap_m(cloud_)) / static_cast<float>(1 << (kSizes - size));
    };
    for (int size = 0; size < kSizes; ++size) grids.emplace_back(side_m(size));
    job.for_each(kSizes, [&](std::size_t size) {
        for (const MapPoint& point : cloud_.points)
            grids[size].add(place_of(point), travel_m_[point.slot]);
    });
    std::vector<float> gaps_m(cloud_.points.size(), NAN);
    job.for_each(gaps_m.size() / kBatch + 1, [&](std::size_t batch) {
        for (std::size_t i = batch * kBatch; i < std::min((batch + 1) * kBatch, gaps_m.size());
             ++i) {
            const MapPoint& point = cloud_.points[i];
            if (!is_seen_twice(point, other_sensors[point.slot])) continue;
            int size = 0;
            for (; size < kSizes; ++size) {
                const auto [first_m, last_m] = grids[size].span_near(place_of(point));
                if (!are_one_pass(first_m, travel_m_[point.slot]) ||
                    !are_one_pass(last_m, travel_m_[point.slot]))
                    break;
            }
            gaps_m[i] = size == 0 ? 0 : side_m(size);
        }
    });
    return gaps_m;
}

}  // namespace loopscope
