#include "core/mapping/passes.h"

#include <fmt/format.h>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

constexpr std::size_t kMaxMeetings = 400;
constexpr std::size_t kListedPlaces = 20;
constexpr double kPlaceLevers = 3;  // Listed places are at least this many levers apart.

// Scans that overlap by less than this share of what is usual in this map do not fit.
constexpr double kMinUsualOverlap = 0.5;

/// A start that barely differs from an earlier one then finds that registration in the memo.
Pose rounded_start(const Pose& pose) {
    constexpr double kStepM = 0.2;
    constexpr double kStepRad = to_radians(1);
    return from_euler(kStepM * (pose.translation() / kStepM).array().round() + 0.0,
                      kStepRad * (euler_angles_of(pose) / kStepRad).array().round() + 0.0);
}

}  // namespace

std::vector<Meeting> register_meetings(const JointOdometry& odometry,
                                       const std::vector<Pose>& poses,
                                       std::span<const GraphEdge> suspects,
                                       std::span<const GraphEdge> confirmed,
                                       LoopSearchOptions options, double view_deg,
                                       PairRegistrar& registrar, Job& job) {
    // Scans from further apart may stand on two sides of a wall.
    options.radius_m /= 2;
    options.spacing_m = options.radius_m;
    const BackEnd no_loops(odometry.view(), {});
    const std::vector<LoopCandidate> all = find_meetings(odometry, poses, no_loops, {}, options);
    std::vector<LoopCandidate> pairs;
    const std::size_t stride = all.size() / kMaxMeetings + 1;
    for (std::size_t i = 0; i < all.size(); i += stride) pairs.push_back(all[i]);
    for (const GraphEdge& loop : suspects) pairs.push_back({loop.to, loop.from});
    job.for_each("Comparing the passes", pairs.size(), [&](std::size_t i) {
        LoopCandidate& pair = pairs[i];
        pair.estimate =
            PoseEstimate{rounded_start(poses[pair.match].inverse() * poses[pair.query])};
        registrar.register_candidate(pair, job);
        if (!pair.is_distinct()) registrar.register_candidate(pair, job, false, options.radius_m);
    });

    std::vector<double> overlaps;
    for (const LoopCandidate& pair : pairs) {
        if (pair.is_distinct()) overlaps.push_back(pair.registration->overlap);
    }
    const double least = std::max(Registration::kMinOverlap, kMinUsualOverlap * median(overlaps));
    std::vector<Meeting> meetings;
    std::set<int> measured;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        const std::optional<Registration>& fit = pairs[i].registration;
        if (!fit) continue;
        // Two flat scans may share nothing and both be right, as in two rooms.
        const bool is_suspect = i + suspects.size() >= pairs.size();
        const bool is_misfit = !fit->conflicts ? fit->overlap < least
                               : is_suspect    ? !fit->fits()
                                               : *fit->conflicts > 2 * Registration::kMaxConflicts;
        const double turn_deg =
            to_planar(poses[pairs[i].match].inverse() * poses[pairs[i].query]).yaw_deg;
        if (is_misfit ? !is_suspect && std::abs(turn_deg) > view_deg / 2 : !fit->is_distinct())
            continue;
        meetings.push_back({pairs[i].query, pairs[i].match,
                            is_misfit ? std::nullopt : std::optional(fit->T_match_query)});
        if (!is_misfit) measured.insert(pairs[i].query);
    }
    for (const GraphEdge& loop : confirmed) {
        const auto [first, last] =
            no_loops.chain().around(loop.to, static_cast<double>(stride) * options.spacing_m);
        if (measured.lower_bound(first) != measured.upper_bound(last)) continue;
        measured.insert(loop.to);
        meetings.push_back({loop.to, loop.from, loop.T_from_to});
    }
    return meetings;
}

std::string Disagreement::text() const {
    return fits() ? fmt::format("{:.2f} m apart", offset_m) : "the scans do not fit";
}

PassAgreement measure_passes(std::span<const Meeting> meetings, const std::vector<Pose>& poses,
                             double lever_m, ScanKind kind) {
    std::vector<Disagreement> places;
    std::vector<double> offsets_m;
    for (const auto& [query, match, T_match_query] : meetings) {
        Disagreement& place = places.emplace_back(Disagreement{query, match, HUGE_VAL});
        if (!T_match_query) continue;
        Pose error = T_match_query->inverse() * poses[match].inverse() * poses[query];
        if (is_planar(kind)) error = to_pose(to_planar(error));
        place.offset_m = offsets_m.emplace_back(std::hypot(
            error.translation().norm(), lever_m * Eigen::AngleAxisd(error.linear()).angle()));
    }
    PassAgreement agreement{places.size(), places.size() - offsets_m.size(), median(offsets_m),
                            quantile(offsets_m, 1)};
    // The suspects come last, and one of them that does not fit is the cause of the other misfits.
    std::ranges::reverse(places);
    std::ranges::stable_sort(places, std::greater(), &Disagreement::offset_m);
    for (const Disagreement& place : places) {
        const auto is_near = [&](const Disagreement& listed) {
            return (poses[listed.query].translation() - poses[place.query].translation()).norm() <
                   kPlaceLevers * lever_m;
        };
        if (agreement.worst_places.size() < kListedPlaces &&
            std::ranges::none_of(agreement.worst_places, is_near))
            agreement.worst_places.push_back(place);
    }
    return agreement;
}

}  // namespace loopscope
