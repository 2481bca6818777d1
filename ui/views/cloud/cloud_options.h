#pragma once

namespace loopscope::ui {

enum class Alignment { raw, estimated, refined, reference, by_hand };
enum class Colouring { scan, height, intensity, ground, residual, keyframe };

/// What the user has chosen in the 3-D view's controls.
struct CloudOptions {
    Alignment alignment = Alignment::estimated;
    Colouring colouring = Colouring::scan;
    bool ground_shown = true;
    float point_px = 2;

    bool operator==(const CloudOptions&) const = default;
};

}  // namespace loopscope::ui
