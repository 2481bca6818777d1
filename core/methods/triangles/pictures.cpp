#include "core/methods/triangles/pictures.h"

#include <map>

#include "core/methods/top_view.h"

namespace loopscope::triangles {
namespace {

constexpr int kPicturePx = 200;

Point point_at(const Eigen::Vector3f& place, float value) {
    return {place.x(), place.y(), place.z(), value};
}

Image greatest_of(const Cloud& points, const TopView& view) {
    return view.rasterise(
        points, [](float& cell, const Point& point) { cell = std::max(cell, point.intensity); });
}

/// Each pixel counts the sides that cross it, on a logarithmic scale.
TraceImage picture_of_sides(TraceImage image, std::span<const Triangle> triangles,
                            const Described& scan, float range_m) {
    const TopView view{kPicturePx, range_m};
    std::map<std::pair<int, int>, float> sides;
    for (const Triangle& triangle : triangles) {
        for (int i = 0; i < 3; ++i)
            sides[std::minmax<int>({triangle.corners[i], triangle.corners[(i + 1) % 3]})] += 1;
    }
    Cloud dots;
    for (const auto& [ends, count] : sides) {
        const Eigen::Vector3f from = scan.keypoints[ends.first].place;
        const Eigen::Vector3f along = scan.keypoints[ends.second].place - from;
        const int steps = 1 + static_cast<int>(along.norm() / view.cell_m());
        for (int step = 0; step <= steps; ++step)
            dots.push_back(point_at(from + along * step / steps, count));
    }
    image.pixels = greatest_of(dots, view);
    image.value = {"triangles on a side", ""};
    image.palette = Palette::height;
    return view.with_axes(std::move(image));
}

}  // namespace

std::vector<TraceImage> pictures_of(const Described& scan, const std::vector<Keypoint>& pixels,
                                    const char* strength, float range_m, float voxel_m) {
    Cloud strengths;
    for (const Keypoint& pixel : pixels)
        strengths.push_back(point_at(pixel.place, static_cast<float>(pixel.strength)));
    Cloud2 places;
    for (const Keypoint& keypoint : scan.keypoints) places.emplace_back(keypoint.place.head<2>());
    Cloud slopes;
    for (std::size_t i = 0; i < scan.plane_centres.size(); ++i)
        slopes.push_back(point_at(scan.plane_centres[i],
                                  1 + static_cast<float>(to_degrees(
                                          std::acos(std::min(scan.plane_normals[i].z(), 1.0F))))));
    const TopView fine{kPicturePx, range_m};
    const int half = std::min(static_cast<int>(std::ceil(range_m / voxel_m)), 2 * kPicturePx);
    const TopView coarse{2 * half, static_cast<float>(half) * voxel_m};
    return {fine.with_axes({.name = "Keypoints",
                            .help = "The points that were projected onto a plane, from above. A "
                                    "keypoint is a pixel that stands out.",
                            .pixels = greatest_of(strengths, fine),
                            .value = {strength, ""},
                            .palette = Palette::grey,
                            .note = scan.projections == 0 ? "No plane to project onto."
                                    : places.empty()      ? "No pixel is strong enough."
                                                          : "",
                            .keypoints = places}),
            coarse.with_axes({.name = "Planes",
                              .help = "The planar voxels from above, each column with the slope of "
                                      "its steepest. They verify a match.",
                              .pixels = greatest_of(slopes, coarse) - 1,
                              .value = {"slope", "°"},
                              .palette = Palette::height,
                              .has_voids = true,
                              .note = slopes.empty() ? "No voxel is planar." : ""}),
            picture_of_sides({.name = "Triangles",
                              .help = "Each keypoint forms triangles with its neighbours. Their "
                                      "sides stay the same however the sensor moves.",
                              .note = scan.triangles.empty() ? "No triangle." : ""},
                             scan.triangles, scan, range_m)};
}

void trace_verification(const Described& query, const Described& match,
                        const Verification& verified, float range_m, Trace& trace) {
    std::map<std::pair<int, int>, bool> corners;
    std::vector<Triangle> agreeing;
    for (std::size_t i = 0; i < verified.pairs.size(); ++i) {
        const auto [own, other] = verified.pairs[i];
        for (int corner = 0; corner < 3; ++corner)
            corners[{own->corners[corner], other->corners[corner]}] |= verified.agrees[i];
        if (verified.agrees[i]) agreeing.push_back(*other);
    }
    auto& correspondences = trace.correspondences.emplace();
    for (const auto& [pair, agrees] : corners)
        correspondences.push_back({pair.first, pair.second, false, agrees});
    trace.images.push_back(
        picture_of_sides({.name = "Agreeing",
                          .help = "The match's triangles that the query has too, under one motion.",
                          .note = agreeing.empty() ? "No motion was found." : ""},
                         agreeing, match, range_m));
    const auto add = [&](const std::string& name, double value, const char* unit = "") {
        trace.values.push_back({{name, unit}, value});
    };
    add("Query's planar voxels", static_cast<double>(query.plane_centres.size()));
    add("Query's keypoints", static_cast<double>(query.keypoints.size()));
    add("Query's triangles", static_cast<double>(query.triangles.size()));
    add("Votes", static_cast<double>(verified.pairs.size()));
    add("Agreeing triangles", verified.agreeing);
    add("Plane overlap", 100 * verified.overlap, "%");
}

}  // namespace loopscope::triangles
