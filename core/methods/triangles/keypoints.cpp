#include "core/methods/triangles/keypoints.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/geometry/kd_tree.h"
#include "core/methods/triangles/parameters.h"
#include "core/methods/triangles/plane_image.h"
#include "core/preprocess/parameters.h"

namespace loopscope::triangles {
namespace {

/// The voxels with their neighbours and their points.
class VoxelGrid {
public:
    VoxelGrid(std::span<const Point> points, const VoxelPlanes& planes)
        : voxels_(planes.voxels), starts_(voxels_.size() + 1) {
        numbers_.reserve(voxels_.size());
        for (int number = 0; number < std::ssize(voxels_); ++number) {
            const Voxel& voxel = voxels_[number];
            numbers_[key_of(voxel.index)] = number;
            starts_[number + 1] =
                starts_[number] + (voxel.plane ? 0 : static_cast<std::size_t>(voxel.moments.count));
        }
        points_.resize(starts_.back());
        std::vector<std::size_t> next = starts_;
        for (std::size_t i = 0; i < points.size(); ++i) {
            const std::uint32_t number = planes.voxel_of_point[i];
            if (next[number] < starts_[number + 1]) points_[next[number]++] = points[i];
        }
    }

    /// Returns −1 for an empty voxel.
    int number_at(const Eigen::Vector3i& index) const {
        const auto found = numbers_.find(key_of(index));
        return found == numbers_.end() ? -1 : found->second;
    }

    /// The planar voxels that share a face with this one.
    std::vector<const Voxel*> planar_neighbours(const Voxel& voxel) const {
        std::vector<const Voxel*> found;
        for (int face = 0; face < 6; ++face) {
            const int number =
                number_at(voxel.index + (face < 3 ? 1 : -1) * Eigen::Vector3i::Unit(face % 3));
            if (number >= 0 && voxels_[number].plane) found.push_back(&voxels_[number]);
        }
        return found;
    }

    /// It is empty for a planar voxel.
    std::span<const Point> loose_points(int number) const {
        return std::span(points_).subspan(starts_[number], starts_[number + 1] - starts_[number]);
    }

private:
    static std::int64_t key_of(const Eigen::Vector3i& index) {
        return (std::int64_t{index.x()} * 4099 + index.y()) * 4099 + index.z();
    }

    const std::vector<Voxel>& voxels_;
    std::unordered_map<std::int64_t, int> numbers_;
    std::vector<std::size_t> starts_;
    Cloud points_;
};

/// The voxel's points and those round it, less the ones that have been projected along this normal.
void project_round(const Voxel& voxel, const Plane& plane, const VoxelGrid& grid,
                   std::vector<std::vector<Eigen::Vector3f>>& used_normals, PlaneImage& image) {
    constexpr float kSameNormal = 0.5F;
    for (int near = 0; near < 27; ++near) {
        const int number = grid.number_at(
            voxel.index + Eigen::Vector3i(near / 9 - 1, near / 3 % 3 - 1, near % 3 - 1));
        if (number < 0 ||
            std::ranges::any_of(used_normals[number], [&](const Eigen::Vector3f& used) {
                return are_parallel(used, plane.normal, kSameNormal);
            }))
            continue;
        used_normals[number].push_back(plane.normal);
        image.add(grid.loose_points(number));
    }
}

/// The coplanar groups of planar voxels, those with the most points first.
std::vector<Plane> merged_planes(const VoxelPlanes& voxels, const ParameterValues& settings) {
    const auto tolerance = static_cast<float>(settings[kBtcMergeNormals]);
    const auto gap_m = static_cast<float>(settings[kBtcMergeGap]);
    std::vector<std::pair<Plane, Moments>> groups;
    for (const Voxel& voxel : voxels.voxels) {
        if (voxel.plane) groups.emplace_back(*voxel.plane, voxel.moments);
    }
    const auto by_points = [](const auto& group) { return -group.second.count; };
    for (int round = 0; round < 2; ++round) {
        std::ranges::stable_sort(groups, {}, by_points);
        decltype(groups) merged;
        for (const auto& group : groups) {
            const auto home = std::ranges::find_if(merged, [&](const auto& other) {
                return are_parallel(group.first.normal, other.first.normal, tolerance) &&
                       std::abs(other.first.height_of(group.first.centre)) < gap_m;
            });
            if (home == merged.end()) {
                merged.push_back(group);
            } else {
                home->first = Plane::through(home->second += group.second);
            }
        }
        groups = std::move(merged);
    }
    std::ranges::stable_sort(groups, {}, by_points);
    std::vector<Plane> planes;
    for (const auto& group : groups) planes.push_back(group.first);
    return planes;
}

std::vector<Plane> planes_to_project_onto(const VoxelPlanes& voxels,
                                          const ParameterValues& settings) {
    std::vector<Plane> planes = merged_planes(voxels, settings);
    if (!settings[kBtcOnGround]) {
        planes.resize(std::min<std::size_t>(planes.size(), settings[kBtcPlanes]));
        return planes;
    }
    const Plane stated{{0, 0, -static_cast<float>(settings[kSensorHeight])},
                       Eigen::Vector3f::UnitZ()};
    const auto ground = std::ranges::find_if(planes, [&](const Plane& plane) {
        return plane.normal.z() > 0.95F && std::abs(plane.height_of(stated.centre)) < 1;
    });
    return {ground != planes.end() ? *ground : stated};
}

}  // namespace

FoundKeypoints find_std_keypoints(std::span<const Point> points, const VoxelPlanes& voxels,
                                  const ParameterValues& settings, bool keeps_pixels) {
    const auto connection = static_cast<float>(settings[kStdConnection]);
    const auto depth_m = static_cast<float>(settings[kStdDepth]);
    const PlaneImage::Options options{3.5F * static_cast<float>(settings[kStd.voxel]),
                                      static_cast<float>(settings[kStd.pixel]), -depth_m, depth_m};
    const int fewest_points = settings[kStd.voxel_points];
    const int weakest = settings[kStdPixelPoints];
    const VoxelGrid grid(points, voxels);
    std::vector<std::vector<Eigen::Vector3f>> used_normals(voxels.voxels.size());
    FoundKeypoints found;
    for (const Voxel& voxel : voxels.voxels) {
        if (voxel.plane || voxel.moments.count <= fewest_points) continue;
        for (const Voxel* beside : grid.planar_neighbours(voxel)) {
            const Plane& plane = *beside->plane;
            if (std::ranges::none_of(grid.planar_neighbours(*beside), [&](const Voxel* other) {
                    return are_parallel(other->plane->normal, plane.normal, connection);
                }))
                continue;
            PlaneImage image(plane, options);
            project_round(voxel, plane, grid, used_normals, image);
            image.add_peaks(weakest, false, found.keypoints);
            if (keeps_pixels) image.add_pixels(found.pixels);
            ++found.planes;
        }
    }
    return found;
}

FoundKeypoints find_btc_keypoints(std::span<const Point> points, const VoxelPlanes& voxels,
                                  const ParameterValues& settings, bool keeps_pixels) {
    const auto metres = [&](const Parameter<double>& one) {
        return static_cast<float>(settings[one]);
    };
    FoundKeypoints found;
    for (Plane plane : planes_to_project_onto(voxels, settings)) {
        plane.centre = -plane.height_of(Eigen::Vector3f::Zero()) * plane.normal;
        PlaneImage image(plane, {metres(kBtc.range), metres(kBtc.pixel), metres(kBtcLowest),
                                 metres(kBtcHighest), metres(kBtcLayer)});
        image.add(points);
        image.add_peaks(settings[kBtcPixelLayers], settings[kBtcLineFilter], found.keypoints);
        if (keeps_pixels) image.add_pixels(found.pixels);
        ++found.planes;
    }
    return found;
}

std::vector<Keypoint> strongest_apart(std::vector<Keypoint> keypoints, double radius_m, int most) {
    if (keypoints.empty()) return {};
    std::ranges::stable_sort(keypoints, std::greater(), &Keypoint::strength);
    std::vector<Eigen::Vector3f> places;
    for (const Keypoint& keypoint : keypoints) places.push_back(keypoint.place);
    const KdTree<3> tree(places);
    std::vector<std::pair<std::uint32_t, float>> near;
    std::vector<Keypoint> kept;
    for (std::size_t i = 0; i < keypoints.size() && std::ssize(kept) < most; ++i) {
        tree.within(places[i], static_cast<float>(radius_m), near);
        if (std::ranges::none_of(near, [&](const auto& other) {
                return other.first != i && keypoints[other.first].strength >= keypoints[i].strength;
            }))
            kept.push_back(keypoints[i]);
    }
    return kept;
}

}  // namespace loopscope::triangles
