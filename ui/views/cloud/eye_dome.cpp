#include "ui/views/cloud/eye_dome.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace loopscope::ui {

void shade_by_eye_dome(QImage& picture, std::span<const float> depths_m, int radius_px,
                       float radius_m) {
    constexpr float kFullStepRadii = 6;  // A neighbour this far in front casts its whole shadow.
    constexpr float kDarkest = 0.35F;
    constexpr std::array<std::array<int, 2>, 8> kWays = {
        {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
    picture.convertTo(QImage::Format_RGB32);
    const std::ptrdiff_t width = picture.width();
    for (int y = radius_px; y < picture.height() - radius_px; ++y) {
        auto* row = reinterpret_cast<QRgb*>(picture.scanLine(y));
        for (int x = radius_px; x < width - radius_px; ++x) {
            const float* depth_m = &depths_m[y * width + x];
            if (std::isinf(*depth_m)) continue;
            float shadow = 0;
            for (const auto& [right, down] : kWays) {
                const float step_m = *depth_m - depth_m[radius_px * (down * width + right)];
                shadow += std::clamp(step_m / (kFullStepRadii * radius_m), 0.0F, 1.0F);
            }
            const float light = std::max(1 - 1.6F * shadow / kWays.size(), kDarkest);
            const auto lit = [light](int level) {
                return static_cast<int>(light * static_cast<float>(level));
            };
            row[x] = qRgb(lit(qRed(row[x])), lit(qGreen(row[x])), lit(qBlue(row[x])));
        }
    }
}

}  // namespace loopscope::ui
