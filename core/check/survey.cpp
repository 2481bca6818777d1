#include "core/check/survey.h"

#include <algorithm>

#include <cmath>
#include <map>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/drives/scan.h"
#include "core/io/guesses/scan_sample.h"
#include "core/io/reading.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kSurveyedScans = 16;
constexpr double kRoomRangeM = 3;

constexpr double kFarthestMedianCm =
    1800;  // beyond it, a room in millimetres is likelier than a plain in centimetres

/// In the right frame, the points lie round the origin.
std::string find_better_frame(const Drive& drive, const ParameterValues& settings, double range_m,
                              Job& job) {
    if (!drive.has_recorded_path()) return {};
    const std::string other = drive.T_stored_scan.empty() ? "world" : "sensor";
    const Drive other_drive =
        assemble_drive(drive.recording, ParameterValues(drive.reading).set(kScanFrame, other));
    return median_range_m(sample_scans(other_drive, kSurveyedScans, settings, job)) < 0.5 * range_m
               ? other
               : "";
}

std::string find_better_unit(const Drive& drive, double range_m) {
    if (range_m > 0.3 && range_m < kFarthestMedianM) return {};
    const double stored = range_m / metres_in(drive.reading[kScanUnit]);
    const std::string unit = stored < kFarthestMedianM    ? "m"
                             : stored < kFarthestMedianCm ? "cm"
                                                          : "mm";
    return unit == drive.reading[kScanUnit] ? "" : unit;
}

/// Outdoors, scans are flattest along the vertical, which
/// keeps a long wall from passing for the ground.
std::string find_better_up(const Drive& drive, const std::vector<SampledScan>& scans) {
    const Pose T_stored_scan = upright_turn(drive.reading).inverse();
    std::map<std::string, std::size_t> votes;
    for (const SampledScan& sampled : scans) {
        const Cloud thinned = voxel_filter(sampled.scan.cloud, 0.3);
        const Cloud stored = transformed(thinned, T_stored_scan);
        Eigen::Array3d sum = Eigen::Array3d::Zero();
        Eigen::Array3d squares = Eigen::Array3d::Zero();
        for (const Point& point : stored) {
            sum += Eigen::Array3d(point.x, point.y, point.z);
            squares += Eigen::Array3d(point.x, point.y, point.z).square();
        }
        const Eigen::Array3d spreads = squares - sum.square() / static_cast<double>(stored.size());
        int flattest = 0;
        const bool is_on_its_side =
            4 * spreads.minCoeff(&flattest) < spreads[drive.reading[kUpAxis].back() - 'x'];
        if (!is_on_its_side && carries(fit_ground_plane(thinned), thinned)) continue;
        for (const std::string sign : {"", "-"}) {
            const std::string axis = sign + "xyz"[flattest];
            const Cloud turned = transformed(stored, turning_upright(axis_named(axis)));
            const auto ground = fit_ground_plane(turned);
            if (carries(ground, turned) && ground->height_m > 0.1) ++votes[axis];
        }
    }
    const auto best =
        std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
    return best != votes.end() && 2 * best->second > scans.size() &&
                   best->first != drive.reading[kUpAxis]
               ? best->first
               : "";
}

std::optional<Eigen::Vector3d> find_world_up(const Drive& drive,
                                             const std::vector<SampledScan>& scans,
                                             const std::vector<ScanMeasures>& measures,
                                             bool has_ground) {
    if (!drive.has_recorded_path()) return std::nullopt;
    const std::vector<Pose> path = drive.path();
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (std::size_t i = 0; i < scans.size(); ++i) {
        if (!has_ground || measures[i].ground)
            sum += path[scans[i].number].linear() *
                   (has_ground ? measures[i].ground->normal : Eigen::Vector3d::UnitZ());
    }
    // Normals that point all ways show a wrong mounting, and no one tilt.
    const double counted = static_cast<double>(
        has_ground ? std::ranges::count_if(
                         measures, [](const ScanMeasures& one) { return one.ground.has_value(); })
                   : std::ssize(scans));
    return sum.norm() > 0.9 * counted ? std::optional(sum.normalized()) : std::nullopt;
}

std::optional<double> find_wider_gap(const Drive& drive) {
    if (drive.scans.size() == drive.recording->scans.size()) return std::nullopt;
    std::optional<double> best;
    std::size_t most = drive.scans.size();
    for (const double gap_s : {2.0, 5.0, 20.0}) {
        if (gap_s <= drive.reading[kWidestGap]) continue;
        const std::size_t placed =
            assemble_drive(drive.recording, ParameterValues(drive.reading).set(kWidestGap, gap_s))
                .scans.size();
        if (placed > most) std::tie(best, most) = std::pair(gap_s, placed);
    }
    return best;
}

}  // namespace

DriveSurvey survey_drive(const Drive& drive, const ParameterValues& settings, Job& job,
                         bool has_map) {
    std::vector<SampledScan> scans = sample_scans(drive, kSurveyedScans, settings, job);
    DriveSurvey survey{
        .scans_read = scans.size(),
        .median_range_m = median_range_m(scans),
        .wider_gap_s = find_wider_gap(drive),
        .has_map = has_map,
        .protocol_scale = drive.has_trajectory() ? protocol_scale_for(drive.path(), has_map) : 1};
    for (const SampledScan& sampled : scans)
        survey.trouble.add(sampled.scan.dropped, sampled.failure);
    std::erase_if(scans, [](const SampledScan& sampled) { return !sampled.failure.empty(); });
    if (!drive.has_images())
        survey.better_frame = find_better_frame(drive, settings, survey.median_range_m, job);
    if (!survey.better_frame.empty() || scans.empty()) return survey;
    if (!drive.has_images()) survey.better_unit = find_better_unit(drive, survey.median_range_m);
    if (!survey.better_unit.empty()) return survey;

    std::vector<ScanMeasures> measures(scans.size());
    job.for_each(scans.size(), [&](std::size_t i) {
        measures[i] = measure_scan(scans[i].scan.cloud, !drive.has_images());
    });
    const ScanProfile profile = make_profile(measures);
    const bool is_turned = drive.reading[kMountRoll] != 0 || drive.reading[kMountPitch] != 0;
    if (!drive.has_images() && !profile.is_flat && !(is_turned && profile.has_ground))
        survey.better_up = find_better_up(drive, scans);
    // Indoors, a hidden floor leaves the ceiling or a wall as the only plane.
    if (!survey.better_up.empty() && survey.median_range_m > kRoomRangeM) return survey;

    survey.profile = profile;

    if (!profile.is_flat)
        survey.world_up = find_world_up(drive, scans, measures, profile.has_ground);
    survey.overlay = measure_overlay(drive, settings, profile, job);
    // Another way of reading the poses would explain all their steps at once.
    if (!drive.ground_truth.empty() && survey.overlay && !survey.overlay->better)
        survey.steps = check_reference_steps(drive, settings, profile, job);
    return survey;
}

}  // namespace loopscope
