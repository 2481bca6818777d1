#include "core/preprocess/scan_profile.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/geometry/polar_points.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr double kStructureAboveM = 0.5;

constexpr std::size_t kDenseScanPoints = 15'000;

/// The reach is measured over occupied square metres, since points crowd near the sensor.
void measure_structure(Cloud structure, ScanMeasures& measures) {
    constexpr double kWithinReach = 0.95;
    constexpr double kCellsAReach = 64;
    for (Point& point : structure) point.z = 0;
    const Cloud square_metres = voxel_filter(structure, 1.0);
    measures.reach_m = quantile(to_polar(square_metres).range_m, kWithinReach);
    if (measures.reach_m < 1) return;
    measures.clutter = kWithinReach * static_cast<double>(square_metres.size()) /
                       (kPi * measures.reach_m * measures.reach_m);
    std::vector<int> counts;
    for (const std::uint32_t cell : number_cells(structure, measures.reach_m / kCellsAReach, 1)) {
        if (cell == counts.size()) counts.push_back(0);
        ++counts[cell];
    }
    measures.unseen =
        static_cast<double>(std::ranges::count(counts, 1)) / static_cast<double>(counts.size());
}

/// It rises from 0 at `none` to 1 at `full`.
double ramp(double value, double none, double full) {
    return std::clamp((value - none) / (full - none), 0.0, 1.0);
}

/// In the open, distant structure tells places apart.
double confinement_of(const ScanProfile& profile) {
    return std::max(ramp(profile.reach_m, 36, 24),
                    profile.ceiling_m > 0 ? ramp(profile.ceiling_m, 16, 8) : 0);
}

/// The median, over 5° sectors, of the widest of the first few steps between ground returns.
double ring_gap_of(const Cloud& ground) {
    constexpr int kSectors = 72;
    constexpr float kSameRingM = 0.4F;
    const PolarPoints polar = to_polar(ground);
    std::vector<std::vector<float>> sectors(kSectors);
    for (std::size_t i = 0; i < ground.size(); ++i) {
        sectors[static_cast<int>(polar.turn[i] * kSectors)].push_back(polar.range_m[i]);
    }
    std::vector<float> gaps;
    for (std::vector<float>& ranges : sectors) {
        std::ranges::sort(ranges);
        float widest = kSameRingM;
        for (std::size_t i = 1; i < ranges.size() && ranges[i - 1] < 1.6F * ranges[0]; ++i) {
            widest = std::max(widest, ranges[i] - ranges[i - 1]);
        }
        if (ranges.size() > 1) gaps.push_back(widest);
    }
    return median(gaps);
}

/// The top of a scan, if much of the scan lies in one level sheet there.
double ceiling_of(std::vector<float> rises_m) {
    const float top_m = quantile(rises_m, 0.99);
    const auto share_near = [&](float height_m) {
        return static_cast<double>(std::ranges::count_if(
                   rises_m, [&](float rise_m) { return std::abs(rise_m - height_m) < 0.15F; })) /
               static_cast<double>(rises_m.size());
    };
    return top_m > 1.8F && share_near(top_m) > std::max(0.04, 2 * share_near(top_m - 0.5F)) ? top_m
                                                                                            : 0;
}

Sectors sectors_seen(const Cloud& cloud) {
    Sectors seen;
    std::vector<std::size_t> counts(seen.size());
    for (const float turn : to_polar(cloud).turn)
        ++counts[static_cast<std::size_t>(turn * static_cast<float>(seen.size())) % seen.size()];
    for (std::size_t sector = 0; sector < seen.size(); ++sector)
        seen[sector] = 20 * seen.size() * counts[sector] > cloud.size();
    return seen;
}

double rounded(double value, double step) {
    return std::round(value / step) / (1 / step);
}

PresetChoice clamped(const ParameterSpec& parameter, double value, std::string reason) {
    return {&parameter, std::clamp(value, parameter.min, parameter.max), std::move(reason)};
}

}  // namespace

/// Submaps gained nothing in an office at an unseen share of 0.26, and much from 0.44 upwards.
double ScanProfile::need_of_scans() const {
    return confinement_of(*this) * ramp(unseen, 0.3, 0.5);
}

/// Streets and corridors have a clutter of about 0.1 or less, and rows of plants twice that.
double ScanProfile::need_of_detail() const {
    return confinement_of(*this) * ramp(clutter, 0.1, 0.18);
}

ScanMeasures measure_scan(const Cloud& cloud, bool may_have_ground) {
    ScanMeasures measures{.points = cloud.size(),
                          .is_flat = may_have_ground && is_flat(cloud),
                          .seen = sectors_seen(cloud)};
    if (may_have_ground) measures.ground = fit_ground_plane(cloud);
    Cloud structure;
    Cloud ground;
    std::vector<float> heights;
    std::vector<float> intensities;
    std::vector<float> rises_m;
    for (const Point& point : cloud) {
        const auto& plane = measures.ground;
        const double rise_m = plane ? plane->rise_m(point) : kStructureAboveM;
        if (rise_m >= kStructureAboveM) structure.push_back(point);
        if (std::abs(rise_m) < 0.2) ground.push_back(point);
        heights.push_back(point.z);
        if (plane) rises_m.push_back(static_cast<float>(rise_m));
        intensities.push_back(point.intensity);
    }
    measure_structure(std::move(structure), measures);
    // An image's pixels are all the detail that there is.
    if (!may_have_ground) measures.unseen = measures.clutter = 0;
    measures.floor_z = quantile(std::move(heights), 0.02);
    measures.ring_gap_m = ring_gap_of(ground);
    if (measures.ground) measures.ceiling_m = ceiling_of(std::move(rises_m));
    if (has_intensity(cloud))
        measures.top_intensity = std::max(1e-6F, quantile(std::move(intensities), 0.99));
    return measures;
}

ScanProfile make_profile(const std::vector<ScanMeasures>& scans) {
    std::vector<std::size_t> points;
    std::vector<double> reaches, floors, heights, tilts, gaps, intensities, ceilings, unseen,
        clutter;
    Sectors seen;
    for (const ScanMeasures& scan : scans) {
        seen |= scan.seen;
        points.push_back(scan.points);
        reaches.push_back(scan.reach_m);
        unseen.push_back(scan.unseen);
        clutter.push_back(scan.clutter);
        floors.push_back(-scan.floor_z);
        intensities.push_back(scan.top_intensity);
        if (scan.ceiling_m > 0) ceilings.push_back(scan.ceiling_m);
        if (!scan.ground) continue;
        heights.push_back(scan.ground->height_m);
        tilts.push_back(scan.ground->tilt_deg());
        gaps.push_back(scan.ring_gap_m);
    }
    const bool has_ground = !heights.empty() && 2 * heights.size() >= scans.size();
    const auto flat =
        static_cast<std::size_t>(std::ranges::count(scans, true, &ScanMeasures::is_flat));
    return {
        .points = median(points),
        .has_ground = has_ground,
        .sensor_height_m = median(has_ground ? heights : floors) + 0.0,
        .tilt_deg = has_ground ? quantile(tilts, 0.8) : 0,
        .reach_m = median(reaches),
        .ring_gap_m = median(gaps),
        .top_intensity = median(intensities),
        // A sparse scan shows an open roof as a sheet only now and then.
        .ceiling_m = 4 * ceilings.size() >= scans.size() ? median(ceilings) : 0,
        .view_deg = 360.0 * static_cast<double>(seen.count()) / static_cast<double>(seen.size()),
        .unseen = median(unseen),
        .clutter = median(clutter),
        .is_flat = 2 * flat > scans.size()};
}

PresetChoices choose_preprocessing(const ScanProfile& profile) {
    const double height_m = rounded(profile.sensor_height_m, 0.05);
    if (profile.is_flat) {
        // Methods that go by heights need the points above their ground.
        constexpr double kNominalHeightM = 1;
        return {clamped(kSensorHeight, kNominalHeightM + height_m, "a 2-D LiDAR's is nominal"),
                {&kGroundRemoval, "none", "a 2-D LiDAR sees no ground"}};
    }
    if (!profile.has_ground) {
        return {clamped(kSensorHeight, height_m, "the depth of the lowest points"),
                {&kGroundRemoval, "none", "the scans show no ground"}};
    }
    const bool tilted = profile.tilt_deg > kLevellingTiltDeg;
    const std::string density = "a scan has about " + counted(profile.points, "point");
    const int sectors = profile.points >= kDenseScanPoints ? 180 : 60;
    return {
        clamped(kSensorHeight, height_m, "measured to the fitted ground"),
        {&kLevelling, tilted || profile.has_several_heights ? "ground" : "none",
         profile.has_several_heights
             ? "puts each session's ground at one depth"
             : fmt::format("one scan in five leans {:.1f}° or more", profile.tilt_deg)},
        {&kGroundRemoval, "line-fit", "the scans show the ground"},
        {&kGroundBand, 0.2, "takes in kerbs, grass and range noise"},
        {&kGroundResidual, 0.1, "allows for uneven ground"},
        {&kGroundStart, 0.35, "allows for sway and verges"},
        {&kGroundSectors, sectors, density},
        clamped(kGroundGap, std::max(2.0, rounded(3 * profile.ring_gap_m, 0.5)),
                fmt::format("near ground returns are {:.1f} m apart", profile.ring_gap_m)),
        clamped(kGroundRange, std::max(50.0, rounded(1.5 * profile.reach_m, 5)),
                fmt::format("structure reaches {:.0f} m", profile.reach_m)),
    };
}

}  // namespace loopscope
