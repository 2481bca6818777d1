#include "core/pipeline/relative_scorer.h"

#include <algorithm>

namespace loopscope {
namespace {

// This is far from every entry, so that a method finds no track of matches that leads to it.
constexpr int kNoEntry = -1'000'000;
constexpr double kMaxScore = 2;

/// The distances are counted from that of a perfect match. Negative ones are similarities with
/// their sign turned, so their ratio is turned too.
double ratio_of(double best, double other) {
    if (!std::isfinite(other)) return HUGE_VAL;
    if (best < 0) return std::clamp(other / best, 0.0, kMaxScore);
    if (best == other) return 1;
    return other > 0 ? std::min(best / other, kMaxScore) : kMaxScore;
}

/// Picks up to `count` of the entries, evenly, with the first among them.
void add_evenly(int first, int last, int count, std::vector<int>& picked) {
    const int taken = std::min(count, std::abs(last - first) + 1);
    for (int i = 0; i < taken; ++i)
        picked.push_back(first + (last - first) * i / std::max(taken - 1, 1));
}

}  // namespace

RelativeScorer::RelativeScorer(const ResolvedConfig& config, const Method& method)
    : info_(*config.method), method_(method), radius_m_(config.values[kRadius]) {}

std::vector<int> RelativeScorer::other_places(const Ranking& ranking,
                                              std::span<const double> database_travel_m,
                                              int eligible, const SamePlaces& places) const {
    const double match_m = database_travel_m[ranking.entries.front()];
    const SamePlaces::Place place = places.around(match_m);
    std::vector<int> others;
    for (std::size_t rank = 1; rank < ranking.entries.size(); ++rank) {
        if (rank >= ranking.distances.size() && !others.empty()) break;
        if (!place.holds(database_travel_m[ranking.entries[rank]]))
            others.push_back(ranking.entries[rank]);
    }
    if (!others.empty() || std::isfinite(info_.relative.unrelated_distance)) return others;
    // On a route that is lapped, the one place may fill the shortlist. Its two neighbours stand in.
    const auto [first, end] = keyframes_between(
        database_travel_m, match_m - kPlaceRadii * radius_m_, match_m + kPlaceRadii * radius_m_);
    for (const int entry : {first - 1, end}) {
        if (entry >= 0 && entry < eligible && !place.holds(database_travel_m[entry]))
            others.push_back(entry);
    }
    return others;
}

/// Another session's scans differ by their day too, so against a map the road is the match's.
std::vector<int> RelativeScorer::road_of(const ScoredQuery& query) const {
    const bool has_own = !query.own.scans.empty();
    const std::span<const double> travel_m = (has_own ? query.own : query.database).travel_m;
    const double here_m = has_own ? travel_m.back() : travel_m[query.ranking.entries.front()];
    const double from_m = kRoadFromRadii * radius_m_;
    const double to_m = kRoadToRadii * radius_m_;
    const int samples =
        has_own ? info_.relative.road_samples : (info_.relative.road_samples + 1) / 2;
    std::vector<int> road;
    if (const auto [first, end] = keyframes_between(travel_m, here_m - to_m, here_m - from_m);
        first < end)
        add_evenly(end - 1, first, samples, road);
    if (const auto [first, end] = keyframes_between(travel_m, here_m + from_m, here_m + to_m);
        first < end)
        add_evenly(first, end - 1, samples, road);
    return road;
}

double RelativeScorer::distance_to(const ScoredQuery& query, const Descriptor* other,
                                   int entry) const {
    if (other == nullptr) return HUGE_VAL;
    const Comparison comparison = method_.compare(query.descriptor, *other, nullptr);
    if (!std::isfinite(comparison.distance)) return HUGE_VAL;
    return method_.rescore({entry, comparison}, query.history, nullptr).distance;
}

RelativeScore RelativeScorer::score(const ScoredQuery& query, std::span<const int> other_places,
                                    double limit) const {
    const Ranking& ranking = query.ranking;
    const bool is_users = info_.read_results != nullptr;
    // A distance that is standardised over the database is not 0 for a perfect match.
    const double perfect =
        info_.threshold->min < 0 && !is_users ? distance_to(query, &query.descriptor, kNoEntry) : 0;
    RelativeScore score;
    const auto is_over_limit = [&] {
        score.value = ratio_of(ranking.best.distance - perfect,
                               std::min({score.other_place.distance, score.same_road.distance,
                                         info_.relative.unrelated_distance}) -
                                   perfect);
        return score.is_known() && score.value > limit;
    };
    const auto lower = [](Denominator& least, int scan, double distance) {
        if (distance < least.distance) least = {scan, distance};
    };
    for (const int entry : other_places) {
        if (is_over_limit()) return score;
        const std::size_t rank =
            std::ranges::find(ranking.entries, entry) - ranking.entries.begin();
        lower(score.other_place, query.database.scans[entry],
              rank < ranking.distances.size()
                  ? ranking.distances[rank]
                  : distance_to(query, query.database.described[entry]->descriptor.get(), entry));
    }
    const KeyframeView& road = query.own.scans.empty() ? query.database : query.own;
    for (const int keyframe : road_of(query)) {
        if (is_over_limit()) return score;
        const double distance =
            distance_to(query, road.described[keyframe]->descriptor.get(), kNoEntry);
        // A user's matrix may have the band along its diagonal blanked with zeros.
        if (!is_users || distance != 0) lower(score.same_road, road.scans[keyframe], distance);
    }
    is_over_limit();
    return score;
}

}  // namespace loopscope
