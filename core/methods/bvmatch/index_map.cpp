#include "core/methods/bvmatch/index_map.h"

namespace loopscope::bvmatch {

IndexMap maximum_index_map(const std::vector<Image>& amplitudes, float least_response) {
    const Eigen::Index size = amplitudes.front().rows();
    Image strongest = Image::Constant(size, size, least_response);
    Image label = Image::Constant(size, size, kNoLabel);
    for (std::size_t orientation = 0; orientation < amplitudes.size(); ++orientation) {
        label =
            (amplitudes[orientation] > strongest).select(static_cast<float>(orientation), label);
        strongest = strongest.max(amplitudes[orientation]);
    }
    return {label.cast<std::int8_t>(), std::move(strongest), static_cast<int>(amplitudes.size())};
}

Image to_angles_deg(const Labels& labels, int orientations) {
    return labels.cast<float>() * (180.0F / static_cast<float>(orientations));
}

}  // namespace loopscope::bvmatch
