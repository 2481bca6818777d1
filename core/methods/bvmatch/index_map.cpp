#include "core/methods/bvmatch/index_map.h"

#include <algorithm>

namespace loopscope::bvmatch {

IndexMap maximum_index_map(const std::vector<Image>& amplitudes, float least_response) {
    const Eigen::Index size = amplitudes.front().rows();
    IndexMap map{Labels(size, size), Image::Constant(size, size, least_response),
                 static_cast<int>(amplitudes.size())};
    // One row stays in the cache, and the compiler vectorises the plain loop over it.
    std::vector<int> labels(size);
    for (Eigen::Index row = 0; row < size; ++row) {
        std::ranges::fill(labels, kNoLabel);
        float* strongest = &map.strength(row, 0);
        for (int orientation = 0; orientation < map.orientations; ++orientation) {
            const float* amplitude = &amplitudes[orientation](row, 0);
            for (Eigen::Index i = 0; i < size; ++i) {
                const int is_stronger = amplitude[i] > strongest[i];
                labels[i] += is_stronger * (orientation - labels[i]);
                strongest[i] = std::max(strongest[i], amplitude[i]);
            }
        }
        std::ranges::copy(labels, &map.labels(row, 0));
    }
    return map;
}

Image to_angles_deg(const Labels& labels, int orientations) {
    return labels.cast<float>() * (180.0F / static_cast<float>(orientations));
}

}  // namespace loopscope::bvmatch
