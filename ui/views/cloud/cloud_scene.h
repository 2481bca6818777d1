#pragma once

#include "core/study/pair_inspection.h"
#include "ui/style/theme.h"
#include "ui/views/cloud/cloud_options.h"

namespace loopscope::ui {

/// T_match_query between the sensor frames, as this alignment has it; none if it has none yet.
std::optional<Pose> pose_under(Alignment alignment, const PairInspection& pair);

/// The span of a scalar colouring, shared by both scans; none for the other colourings, and where
/// the scans have no intensity.
std::optional<std::pair<float, float>> colour_span(Colouring colouring, const PairInspection& pair);

Palette palette_for(Colouring colouring);

/// What follows a number on the colour bar.
inline const char* unit_of(Colouring colouring) {
    return colouring == Colouring::intensity  ? ""
           : colouring == Colouring::keyframe ? " back"
                                              : " m";
}

/// Leaves out the end of a colour map that would vanish against the background.
float visible_share(float share, const Theme& colours);

inline Rgb to_rgb(const QColor& colour) {
    return {static_cast<std::uint8_t>(colour.red()), static_cast<std::uint8_t>(colour.green()),
            static_cast<std::uint8_t>(colour.blue())};
}

struct ColouredPoints {
    std::vector<std::array<float, 3>> places;
    std::vector<Rgb> colours;

    void add(const Eigen::Vector3f& place, const QColor& colour);
};

/// One scan in its level frame. `own` is its colour as the query or the match.
ColouredPoints colour_scan(const PreparedScan& scan, const QColor& own, const CloudOptions& options,
                           const std::optional<std::pair<float, float>>& span,
                           const Theme& colours);

/// An imitated scan, with each point by the keyframe that saw it.
ColouredPoints colour_sources(const InspectedScan& scan, const std::pair<float, float>& span,
                              const Theme& colours);

/// Each point by its distance to the other scan, which `T_other_scan` places in its level frame.
ColouredPoints colour_residuals(const PreparedScan& scan, const PreparedScan& other,
                                const Pose& T_other_scan, const CloudOptions& options,
                                const Theme& colours);

}  // namespace loopscope::ui
