#pragma once

#include "core/methods/triangles/verification.h"

namespace loopscope::triangles {

/// The keypoints over the pixels that they were picked from, the planar voxels, and the triangles.
/// `strength` says what a pixel's strength counts.
std::vector<TraceImage> pictures_of(const Described& scan, const std::vector<Keypoint>& pixels,
                                    const char* strength, float range_m, float voxel_m);

/// The pair's counts, the matches of its keypoints, and its agreeing triangles.
void trace_verification(const Described& query, const Described& match,
                        const Verification& verified, float range_m, Trace& trace);

}  // namespace loopscope::triangles
