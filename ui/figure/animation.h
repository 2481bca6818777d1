#pragma once

#include <QImage>
#include <string>
#include <vector>

namespace loopscope::ui {

/// A GIF that shows these frames of one size in turn, for ever.
std::string gif_of(const std::vector<QImage>& frames, int frame_ms);

}  // namespace loopscope::ui
