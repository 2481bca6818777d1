#include "core/pipeline/locator.h"

#include <fmt/format.h>

#include <algorithm>

namespace loopscope {
namespace {

constexpr int kFirstCandidates = 40;
constexpr int kMostCandidates = 400;  // These are compared if none of the first fits.
constexpr std::size_t kRegisteredPlaces = 5;

// Two poses are of one place if they are this near.
constexpr double kSamePlaceM = 2;
constexpr double kSamePlaceDeg = 10;

// Walls that merely run alike can overlap by half. In a plane, they can overlap by more.
constexpr double kMinLoneOverlap = 0.6;
constexpr double kMinLoneFlatOverlap = 0.75;

constexpr double kPromisingOverlap = 0.4;  // A nearer keyframe may raise this much over those.

// Another place is ruled out if it leaves this many times as much of the scan unexplained.
// If it fits well itself, the site is full of look-alikes, and the true one may not have been
// tried.
constexpr double kRuledOutMisfit = 1.5;
constexpr double kRuledOutLookAlikeMisfit = 2;
constexpr double kRuledOutOverlap = 0.1;  // It must also overlap less by this much.

bool is_same_place(const Pose& one, const Pose& other) {
    const Pose apart = one.inverse() * other;
    return apart.translation().norm() <= kSamePlaceM &&
           std::abs(to_planar(apart).yaw_deg) <= kSamePlaceDeg;
}

double overlap_at(const PlaceFit& place) {
    return place.registration.fits() ? place.registration.overlap : 0;
}

bool is_ruled_out(double overlap, double best, double misfit_factor = kRuledOutMisfit) {
    return 1 - overlap >= misfit_factor * (1 - best) && overlap <= best - kRuledOutOverlap;
}

/// The fits are sorted, with the best first.
Location judge_fits(const std::vector<PlaceFit>& fits, bool is_flat) {
    if (fits.empty()) return {.doubt = "The map has no keyframe to compare it with."};
    const double best = overlap_at(fits.front());
    const double least = is_flat ? kMinLoneFlatOverlap : kMinLoneOverlap;
    if (best < least)
        return {.doubt = fmt::format(
                    "No place fits: at best, {:.0f} % of the scan's structure lies on the map's, "
                    "and it takes {:.0f} %. The scan may be from outside the map.",
                    100 * fits.front().registration.overlap, 100 * least)};
    Location location;
    for (const PlaceFit& fit : fits) {
        const double factor = overlap_at(fit) >= least ? kRuledOutLookAlikeMisfit : kRuledOutMisfit;
        if (!is_ruled_out(overlap_at(fit), best, factor) &&
            std::ranges::none_of(location.places, [&](const PlaceFit& kept) {
                return is_same_place(kept.T_map_query, fit.T_map_query);
            }))
            location.places.push_back(fit);
    }
    const Registration& registration = fits.front().registration;
    if (location.places.size() > 1) {
        location.doubt =
            fmt::format("The place is ambiguous: the scan fits {} places about equally well.",
                        location.places.size());
    } else if (!is_ruled_out(registration.second_peak.share * best, best)) {
        location.doubt = fmt::format(
            "The place is ambiguous: the scan fits nearly as well {:.1f} m further on, as along a "
            "corridor.",
            registration.second_peak.shift_m);
    }
    return location;
}

}  // namespace

std::string PlaceFit::text() const {
    const Eigen::Vector3d place = T_map_query.translation();
    return fmt::format("x {:.2f} m, y {:.2f} m, z {:.2f} m, yaw {:.1f}°; overlap {:.0f} %",
                       place.x(), place.y(), place.z(), to_planar(T_map_query).yaw_deg,
                       100 * registration.overlap);
}

Locator::Locator(const ResolvedConfig& config, const QueryPipeline& pipeline, MapKeyframes map)
    : pipeline_(pipeline),
      options_(RegistrationOptions::for_verdicts(config.values)),
      map_(std::move(map)),
      index_(pipeline.method().make_index()) {
    for (int entry = 0; entry < std::ssize(map_.described); ++entry) {
        if (!map_.described[entry]->descriptor) continue;
        readable_.push_back(entry);
        if (index_) index_->add(map_.described[entry]->descriptor);
    }
}

std::vector<Candidate> Locator::best_candidates(const Descriptor& query, int count,
                                                const Job& job) const {
    std::vector<int> entries = index_ ? std::vector<int>() : readable_;
    if (index_) {
        for (const Neighbour& found :
             index_->shortlist(query, count, static_cast<int>(readable_.size())))
            entries.push_back(readable_[found.entry]);
    }
    std::vector<Candidate> candidates = pipeline_.compare_each(query, entries, map_.described, job);
    std::ranges::stable_sort(candidates, {},
                             [](const Candidate& one) { return one.comparison.rank_by; });
    candidates.resize(std::min<std::size_t>(candidates.size(), count));
    return candidates;
}

PlaceFit Locator::fit_at(const RegistrationScan& query, int entry,
                         const std::optional<PoseEstimate>& start, const Job& job) const {
    const Registration found = register_pair(
        query, RegistrationScan(*map_.prepared(entry), options_), start, options_, job);
    return {map_.poses[entry] * found.T_match_query, entry, found};
}

int Locator::nearest_entry(const Pose& T_map_query) const {
    constexpr double kMetresARadian =
        0.1;  // The heading only picks among the views from one place.
    return std::ranges::min(readable_, {}, [&](int entry) {
        const Pose& pose = map_.poses[entry];
        return (pose.translation() - T_map_query.translation()).norm() +
               kMetresARadian * (pose.linear().col(0) - T_map_query.linear().col(0)).norm();
    });
}

Location Locator::locate(const std::shared_ptr<const PreparedScan>& scan, const Job& job) const {
    const Location location = locate_among(kFirstCandidates, scan, job);
    return location.places.empty() && index_ ? locate_among(kMostCandidates, scan, job) : location;
}

Location Locator::locate_among(int count, const std::shared_ptr<const PreparedScan>& scan,
                               const Job& job) const {
    const DescribedScan described{.descriptor = pipeline_.method().describe(*scan, nullptr),
                                  .T_level_sensor = scan->T_level_sensor};
    const RegistrationScan query(*scan, options_);
    std::vector<PlaceFit> fits;
    std::vector<Pose> tried;
    for (const auto& [entry, comparison] : best_candidates(*described.descriptor, count, job)) {
        if (fits.size() == kRegisteredPlaces) break;
        const auto start = pipeline_.estimate_pose(
            described, [&] { return scan; }, *map_.described[entry],
            [&, own = entry] { return map_.prepared(own); }, comparison);
        const Pose guess = map_.poses[entry] * (start ? start->T_match_query : Pose::Identity());
        if (std::ranges::any_of(tried, [&](const Pose& one) { return is_same_place(one, guess); }))
            continue;
        PlaceFit fit = fit_at(query, entry, start, job);
        // The keyframe that is nearest sees most of what the scan does.
        if (const int nearest = nearest_entry(fit.T_map_query);
            nearest != entry && overlap_at(fit) >= kPromisingOverlap) {
            const PlaceFit nearer = fit_at(
                query, nearest, PoseEstimate{map_.poses[nearest].inverse() * fit.T_map_query}, job);
            if (overlap_at(nearer) > overlap_at(fit)) fit = nearer;
        }
        tried.insert(tried.end(), {guess, fit.T_map_query});
        fits.push_back(fit);
    }
    std::ranges::stable_sort(fits, std::greater(), overlap_at);
    return judge_fits(fits, query.structure.is_flat());
}

}  // namespace loopscope
