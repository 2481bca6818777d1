#include "core/diagnosis/evidence.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/geometry/polar_points.h"
#include "core/pipeline/loop_registration.h"
#include "core/preprocess/ground_plane.h"
#include "core/registration/fit_quality.h"

namespace loopscope {
namespace {

constexpr int kSectors = 72;
constexpr float kBlockedWithinM = 6;

// What is worth a remark.
constexpr double kLowOverlap = 0.5;
constexpr double kLargeOffsetM = 3;
constexpr double kLargeTurnDeg = 45;
constexpr double kLargeTiltDeg = 3;
constexpr double kMuchBlockedDeg = 30;
constexpr double kLittleStructureM2 = 40;

ScanEvidence measure(const PreparedScan& scan) {
    ScanEvidence evidence{.structure_m2 =
                              static_cast<double>(flattened(above_ground(scan), 1).size())};
    if (const auto ground = fit_ground_plane(scan.cloud)) evidence.tilt_deg = ground->tilt_deg();
    const PolarPoints polar = to_polar(scan.cloud);
    std::vector<float> farthest_m(kSectors, 0);
    for (std::size_t i = 0; i < scan.cloud.size(); ++i) {
        float& farthest = farthest_m[static_cast<int>(polar.turn[i] * kSectors)];
        farthest = std::max(farthest, polar.range_m[i]);
    }
    const auto blocked = std::ranges::count_if(
        farthest_m, [](float range_m) { return range_m > 0 && range_m < kBlockedWithinM; });
    evidence.blocked_deg = 360.0 * static_cast<double>(blocked) / kSectors;
    return evidence;
}

}  // namespace

PairEvidence gather_evidence(const PreparedScan& query, const PreparedScan& other, int other_number,
                             const Pose& reference, const std::optional<PoseEstimate>& estimate) {
    const Pose2 planar = to_planar(reference);
    PairEvidence evidence{other_number, std::hypot(planar.x, planar.y), std::abs(planar.yaw_deg),
                          measure(query), measure(other)};
    const RegistrationScan from(query);
    const RegistrationScan to(other);
    evidence.reference_overlap = overlap_under(from, to, reference);
    // A method's pose may be a few metres off, or a yaw alone.
    constexpr double kOpenM = 3;
    const Registration aligned =
        register_pair(from, to, estimate.value_or(PoseEstimate{reference}), {}, Job(), kOpenM);
    const FitQuality fit =
        measure_fit(from.structure, to.structure,
                    other.T_level_sensor * aligned.T_match_query * query.T_level_sensor.inverse());
    evidence.aligned_overlap = aligned.overlap;
    evidence.aligned = to_planar(aligned.T_match_query);
    evidence.constraint = fit.constraint;
    evidence.weak_axis_deg = fit.weak_axis_deg;
    return evidence;
}

bool PairEvidence::is_corridor() const {
    return aligned_overlap > 0.2 && constraint < kCorridorConstraint;
}

std::vector<std::string> PairEvidence::remarks() const {
    std::vector<std::string> lines;
    const bool same_place = offset_m < 30;
    if (same_place && reference_overlap < kLowOverlap) {
        lines.push_back(
            fmt::format("Under the reference poses, only {:.0f} % of the query overlaps scan {}.",
                        100 * reference_overlap, other));
    }
    if (same_place && offset_m > kLargeOffsetM)
        lines.push_back(
            fmt::format("The query and scan {} were taken {:.1f} m apart.", other, offset_m));
    if (same_place && heading_deg > kLargeTurnDeg)
        lines.push_back(fmt::format("The headings of the query and scan {} differ by {:.0f}°.",
                                    other, heading_deg));
    for (const auto& [name, scan] : {std::pair(std::string("The query"), of_query),
                                     std::pair(fmt::format("Scan {}", other), of_other)}) {
        if (const double tilt_deg = scan.tilt_deg.value_or(0); tilt_deg > kLargeTiltDeg) {
            lines.push_back(fmt::format("{} is tilted by {:.0f}°.", name, tilt_deg));
        }
        if (scan.blocked_deg >= kMuchBlockedDeg)
            lines.push_back(
                fmt::format("{} has {:.0f}° of its view blocked.", name, scan.blocked_deg));
        if (scan.structure_m2 < kLittleStructureM2)
            lines.push_back(
                fmt::format("{} has only {:.0f} m² of structure.", name, scan.structure_m2));
    }
    if (is_corridor())
        lines.push_back(fmt::format(
            "The query and scan {} show a corridor: little fixes the position along {:.0f}°.",
            other, weak_axis_deg));
    return lines;
}

}  // namespace loopscope
