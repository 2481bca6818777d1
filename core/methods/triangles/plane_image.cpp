#include "core/methods/triangles/plane_image.h"

#include <algorithm>
#include <utility>

namespace loopscope::triangles {
namespace {

constexpr int kBlockPx = 5;
constexpr int kLargestSidePx = 2000;

}  // namespace

PlaneImage::PlaneImage(const Plane& plane, const Options& options)
    : options_(options),
      side_(std::min(2 * static_cast<int>(std::ceil(options.reach_m / options.pixel_m)),
                     kLargestSidePx)),
      numbers_(static_cast<std::size_t>(side_) * side_) {
    const Eigen::Vector3f first = plane.normal.unitOrthogonal();
    axes_ << first.transpose(), plane.normal.cross(first).transpose(), plane.normal.transpose();
    const float half_m = 0.5F * static_cast<float>(side_) * options.pixel_m;
    origin_ = plane.centre - axes_.transpose() * Eigen::Vector3f(half_m, half_m, 0);
}

void PlaneImage::add(std::span<const Point> points) {
    constexpr float kLayers = 64;
    const float pixels_a_metre = 1 / options_.pixel_m;
    const float layers_a_metre = options_.layer_m > 0 ? 1 / options_.layer_m : 0;
    const auto side = static_cast<float>(side_);
    // Padded to four, each of these is one SIMD register.
    const auto padded = [](const Eigen::Vector3f& one) {
        return Eigen::Array4f(one.x(), one.y(), one.z(), 0);
    };
    const Eigen::Array4f along_x = padded(axes_.col(0));
    const Eigen::Array4f along_y = padded(axes_.col(1));
    const Eigen::Array4f along_z = padded(axes_.col(2));
    const Eigen::Array4f shift = padded(-axes_ * origin_);
    for (const Point& point : points) {
        const Eigen::Array4f local =
            along_x * point.x + along_y * point.y + along_z * point.z + shift;
        const float row = local.x() * pixels_a_metre;
        const float column = local.y() * pixels_a_metre;
        const float layer = (local.z() - options_.lowest_m) * layers_a_metre;
        if (!(row >= 0 && column >= 0 && row < side && column < side && layer < kLayers &&
              local.z() >= options_.lowest_m && local.z() < options_.highest_m))
            continue;
        int& number = numbers_[static_cast<int>(row) * side_ + static_cast<int>(column)];
        if (number == 0) {
            pixels_.push_back({static_cast<int>(row), static_cast<int>(column)});
            number = static_cast<int>(pixels_.size());
        }
        Pixel& pixel = pixels_[number - 1];
        ++pixel.points;
        pixel.sum += local.head<2>().matrix();
        pixel.layers |= std::uint64_t{1} << static_cast<int>(layer);
    }
}

int PlaneImage::strength_at(int row, int column) const {
    if (std::min(row, column) < 0 || std::max(row, column) >= side_) return 0;
    const int number = numbers_[row * side_ + column];
    return number == 0 ? 0 : strength_of(pixels_[number - 1]);
}

bool PlaneImage::lies_in_line(const Pixel& pixel) const {
    constexpr int kNearlyAsStrong = 3;
    const int own = strength_of(pixel);
    for (const auto& [down, across] : {std::pair(0, 1), {1, 0}, {1, 1}, {1, -1}}) {
        const int ahead = strength_at(pixel.row + down, pixel.column + across);
        const int behind = strength_at(pixel.row - down, pixel.column - across);
        if (std::max(ahead, behind) >= own - kNearlyAsStrong && 2 * std::min(ahead, behind) >= own)
            return true;
    }
    return false;
}

Keypoint PlaneImage::keypoint_of(const Pixel& pixel) const {
    return {origin_ + axes_.topRows<2>().transpose() * pixel.sum / static_cast<float>(pixel.points),
            strength_of(pixel), pixel.layers};
}

void PlaneImage::add_peaks(int weakest, bool skips_lines, std::vector<Keypoint>& keypoints) const {
    std::vector<std::tuple<int, int, const Pixel*>> strong;
    for (const Pixel& pixel : pixels_) {
        if (const int strength = strength_of(pixel); strength >= weakest)
            strong.emplace_back(pixel.row / kBlockPx * side_ + pixel.column / kBlockPx, -strength,
                                &pixel);
    }
    std::ranges::sort(strong);
    for (int last_block = -1; const auto& [block, strength, pixel] : strong) {
        if (std::exchange(last_block, block) != block && !(skips_lines && lies_in_line(*pixel)))
            keypoints.push_back(keypoint_of(*pixel));
    }
}

void PlaneImage::add_pixels(std::vector<Keypoint>& pixels) const {
    for (const Pixel& pixel : pixels_) pixels.push_back(keypoint_of(pixel));
}

}  // namespace loopscope::triangles
