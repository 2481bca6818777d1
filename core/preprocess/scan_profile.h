#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"
#include "core/geometry/scan_kind.h"
#include "core/preprocess/ground_plane.h"

namespace loopscope {

using Sectors = std::bitset<72>;

/// What one scan says of its sensor and surroundings.
struct ScanMeasures {
    std::size_t points = 0;
    bool is_flat = false;
    std::optional<GroundPlane> ground;
    double reach_m = 0;
    double floor_z = 0;
    double ring_gap_m = 0;
    double top_intensity = 0;
    double ceiling_m = 0;
    double unseen = 0;
    double clutter = 0;
    Sectors seen;  // the sectors of 5° that hold a fair number of points
};

/// What a few scans say together. The `auto` preset knows nothing else.
struct ScanProfile {
    std::size_t points = 0;      // of a typical scan
    bool has_ground = false;     // false if the ground was removed or never seen
    double sensor_height_m = 0;  // above the ground, or else above the lowest points
    double tilt_deg = 0;         // against the ground; four scans in five lean less
    double reach_m = 0;          // 95 % of the area covered by structure lies within it
    double ring_gap_m = 0;       // the typical step in range between ground returns
    double top_intensity = 0;    // 99 % of a typical scan is no brighter; 0 if it has no intensity
    double ceiling_m = 0;        // above the ground; 0 if there is none
    double view_deg = 360;       // the directions that any scan sees
    /// The share of the structure's cells that hold only one point. By Good and Turing's argument,
    /// the more of them there are, the more of the structure one scan has missed.
    double unseen = 0;
    double clutter = 0;    // Structure stands on this share of the square metres within reach.
    bool is_flat = false;  // The scans are a 2-D LiDAR's.
    bool may_accumulate = false;       // There is odometry, and the preset may use it for submaps.
    bool by_roof_rule = false;         // The user has set `auto.roof_rule`.
    bool has_several_heights = false;  // The sessions' sensors are mounted at different heights.

    /// A place then looks different from another direction.
    bool is_narrow() const { return view_deg <= 190; }

    /// These two run from 0 to 1. They say how much a confined place, where one aisle looks like
    /// the next, gains by more scans and by finer cells.
    double need_of_scans() const;
    double need_of_detail() const;

    /// Under `auto.roof_rule`, this takes the place of those two.
    bool is_sparse_under_roof() const { return ceiling_m > 0 && points < 2500; }
};

/// Scans that lean more are worth levelling.
constexpr double kLevellingTiltDeg = 2.5;

/// `may_have_ground` is false for formats that store none.
ScanMeasures measure_scan(const Cloud& cloud, bool may_have_ground);

ScanProfile make_profile(const std::vector<ScanMeasures>& scans);

/// The `auto` preset's levelling, sensor height and ground removal.
PresetChoices choose_preprocessing(const ScanProfile& profile);

}  // namespace loopscope
