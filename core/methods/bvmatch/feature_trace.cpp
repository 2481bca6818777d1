#include "core/methods/bvmatch/feature_trace.h"

#include <fmt/format.h>

#include <memory>

namespace loopscope::bvmatch {
namespace {

KeypointDetail detail_of(const Intermediates& steps, std::size_t index, bool half_turned,
                         double cell_m, const BvftDesign& design) {
    Image patch = to_angles_deg(
        turned_patch(steps.map, steps.keypoints[index], steps.orientations[index], design),
        design.bins);
    Image histograms =
        Eigen::Map<const Image>(steps.descriptors.row(static_cast<Eigen::Index>(index)).data(),
                                Eigen::Index{kSquaresASide} * kSquaresASide, design.bins);
    if (half_turned) {
        patch.reverseInPlace();
        histograms.colwise().reverseInPlace();
    }
    const double reach_m = cell_m * static_cast<double>(patch.rows()) / 2;
    return {.patch = {.name = "Patch",
                      .help = "The MIM round the keypoint, turned so that its dominant orientation "
                              "points up, with "
                              "orientations counted from that.",
                      .pixels = std::move(patch),
                      .rows = {{"along", "m"}, -reach_m, reach_m},
                      .columns = {{"across", "m"}, -reach_m, reach_m},
                      .value = {"orientation", "°"},
                      .palette = Palette::cyclic,
                      .from_above = true},
            .histograms = std::move(histograms),
            .direction_deg = 180.0 * steps.orientations[index] / steps.map.orientations +
                             (half_turned ? 180 : 0)};
}

}  // namespace

void show_features(Intermediates steps, const Cloud2& places, const TopView& grid,
                   const BvftDesign& design, Trace& trace) {
    TraceImage density = grid.with_axes(
        {.name = "BV image",
         .help = "The number of occupied voxels above each cell, with the FAST keypoints. "
                 "Click one to see its patch and its partner.",
         .pixels = steps.density,
         .value = {"grey level", ""},
         .palette = Palette::grey,
         .keypoints = places});
    TraceImage response = grid.with_axes(
        {.name = "Response",
         .help = "The Log-Gabor amplitude at one orientation, summed over the scales. A wall "
                 "answers to the orientation that points across it.",
         .pixels = steps.map.strength,
         .value = {"amplitude", ""}});
    response.layers.push_back({"strongest", steps.map.strength});
    for (std::size_t i = 0; i < steps.amplitudes.size(); ++i) {
        response.layers.push_back(
            {fmt::format("{:.4g}°", 180.0 * static_cast<double>(i) / steps.map.orientations),
             std::move(steps.amplitudes[i])});
    }
    TraceImage mim = grid.with_axes(
        {.name = "MIM",
         .help = "The maximum index map: the orientation that answers most strongly at each "
                 "pixel. It changes far less than density does.",
         .pixels = to_angles_deg(steps.map.labels, steps.map.orientations),
         .value = {"orientation", "°"},
         .palette = Palette::cyclic});
    density.keypoint_detail = [kept = std::make_shared<const Intermediates>(std::move(steps)),
                               cell_m = grid.cell_m(),
                               design](std::size_t index, bool half_turned) {
        return detail_of(*kept, index, half_turned, cell_m, design);
    };
    for (TraceImage* image : {&density, &response, &mim}) trace.images.push_back(std::move(*image));
}

}  // namespace loopscope::bvmatch
