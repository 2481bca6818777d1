#pragma once

#include <QImage>
#include <span>

namespace loopscope::ui {

/// Eye-dome lighting (Boucheny, 2009): darkens each pixel by how far its neighbours stand in front
/// of it, which gives unlit points their shape. The depths are by the picture's rows, and infinite
/// where nothing is drawn. `radius_m` is the length of `radius_px` at the camera's focus.
void shade_by_eye_dome(QImage& picture, std::span<const float> depths_m, int radius_px,
                       float radius_m);

}  // namespace loopscope::ui
