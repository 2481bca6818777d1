#pragma once

#include "core/base/parameter.h"
#include "core/methods/triangles/voxel_planes.h"

namespace loopscope::triangles {

struct Keypoint {
    Eigen::Vector3f place;     // It lies on the plane that its points were projected onto.
    int strength = 0;          // This counts its points for STD, and its layers for BTC.
    std::uint64_t layers = 0;  // Only BTC has these bits.
};

struct FoundKeypoints {
    std::vector<Keypoint> keypoints;
    std::vector<Keypoint>
        pixels;      // These are all that were looked at, and are kept only to be shown.
    int planes = 0;  // This many were projected onto.
};

/// STD projects what stands at the edge of each plane onto it, and takes the fullest pixels.
FoundKeypoints find_std_keypoints(std::span<const Point> points, const VoxelPlanes& voxels,
                                  const ParameterValues& settings, bool keeps_pixels);

/// BTC projects all points onto the largest planes, and takes the pixels with the most layers.
FoundKeypoints find_btc_keypoints(std::span<const Point> points, const VoxelPlanes& voxels,
                                  const ParameterValues& settings, bool keeps_pixels);

/// Keeps up to `most` of those that are stronger than all others within the radius, the strongest
/// first.
std::vector<Keypoint> strongest_apart(std::vector<Keypoint> keypoints, double radius_m, int most);

}  // namespace loopscope::triangles
