#include "core/pipeline/same_places.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

// An earlier match keeps pace if it lies as far back as its query does, to within this many radii.
constexpr double kPaceRadii = 0.4;
constexpr double kMinShareInPace = 2.0 / 3;

// A keyframe whose own match was wrong is placed by its neighbours, up to this many radii away.
constexpr double kNeighbourRadii = 0.8;
constexpr double kSameFirstPassRadii = 0.5;

}  // namespace

std::pair<int, int> keyframes_between(std::span<const double> travel_m, double from_m,
                                      double to_m) {
    return {static_cast<int>(std::ranges::lower_bound(travel_m, from_m) - travel_m.begin()),
            static_cast<int>(std::ranges::upper_bound(travel_m, to_m) - travel_m.begin())};
}

std::optional<double> SamePlaces::first_pass_of_match(int keyframe) const {
    const int match = matches_[keyframe];
    return match >= 0 ? std::optional(first_passes_m_[match]) : std::nullopt;
}

void SamePlaces::add(double travel_m, std::optional<double> match_m) {
    const int keyframe = static_cast<int>(travel_m_.size());
    const int match = match_m ? keyframes_between(travel_m_, *match_m, *match_m).first : keyframe;
    travel_m_.push_back(travel_m);
    matches_.push_back(match < keyframe ? match : -1);
    first_passes_m_.push_back(travel_m);
    const std::optional<double> own_m = first_pass_of_match(keyframe);
    if (!own_m) return;

    const auto [first, end] = keyframes_between(travel_m_, travel_m - kRoadToRadii * radius_m_,
                                                travel_m - kRoadFromRadii * radius_m_);
    std::vector<int> in_pace;
    for (int earlier = first; earlier < end; ++earlier) {
        const std::optional<double> other_m = first_pass_of_match(earlier);
        if (other_m && std::abs(std::abs(*own_m - *other_m) - (travel_m - travel_m_[earlier])) <=
                           kPaceRadii * radius_m_)
            in_pace.push_back(earlier);
    }
    if (in_pace.empty() || static_cast<double>(in_pace.size()) < kMinShareInPace * (end - first))
        return;
    in_pace.push_back(keyframe);
    for (const int linked : in_pace) first_passes_m_[linked] = first_passes_m_[matches_[linked]];
}

std::span<const double> SamePlaces::first_passes_near(double travel_m, double radii) const {
    const auto [first, end] =
        keyframes_between(travel_m_, travel_m - radii * radius_m_, travel_m + radii * radius_m_);
    return std::span(first_passes_m_).subspan(first, end - first);
}

SamePlaces::Place SamePlaces::around(double travel_m) const {
    Place place;
    place.drive_ = this;
    place.travel_m_ = travel_m;
    if (!positions_.empty()) return place;
    const std::span<const double> near = first_passes_near(travel_m, kPlaceRadii);
    place.first_passes_m_.assign(near.begin(), near.end());
    std::ranges::sort(place.first_passes_m_);
    return place;
}

bool SamePlaces::Place::holds(double travel_m) const {
    const double radius_m = drive_->radius_m_;
    if (!drive_->positions_.empty()) {
        const auto position_at = [&](double at_m) {
            return drive_->positions_[keyframes_between(drive_->travel_m_, at_m, at_m).first];
        };
        return (position_at(travel_m) - position_at(travel_m_)).norm() <= kPlaceRadii * radius_m;
    }
    const auto is_own = [&](double first_pass_m) {
        const double reach_m = kSameFirstPassRadii * radius_m;
        const auto [first, end] =
            keyframes_between(first_passes_m_, first_pass_m - reach_m, first_pass_m + reach_m);
        return first < end;
    };
    // On the place's own pass the travel decides, since neighbours would reach into it from
    // outside.
    const double apart_radii = std::abs(travel_m - travel_m_) / radius_m;
    if (apart_radii <= kPlaceRadii + kNeighbourRadii + kSameFirstPassRadii)
        return apart_radii <= kPlaceRadii;
    return std::ranges::any_of(drive_->first_passes_near(travel_m, kNeighbourRadii), is_own);
}

}  // namespace loopscope
