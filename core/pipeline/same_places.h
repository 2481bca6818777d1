#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>
#include <vector>

namespace loopscope {

// The relative score's lengths of travel, in radii of the protocol.
constexpr double kPlaceRadii = 2.5;     // Keyframes this near to a match show the same place.
constexpr double kRoadFromRadii = 1.2;  // The road that a query is measured against begins here,
constexpr double kRoadToRadii = 3;      // and ends here.

/// The keyframes with a travel from `from_m` to `to_m`, as the first and the end.
std::pair<int, int> keyframes_between(std::span<const double> travel_m, double from_m, double to_m);

/// Which keyframes of a drive show one place, as far as their best matches and the travel tell. A
/// pass is linked to an earlier one where its matches move along that at its own speed. Keyframes
/// are named by their travel.
class SamePlaces {
public:
    /// The keyframes round one of them, on every pass.
    class Place {
    public:
        bool holds(double travel_m) const;

    private:
        friend class SamePlaces;

        const SamePlaces* drive_ = nullptr;
        double travel_m_ = 0;
        std::vector<double> first_passes_m_;  // These are sorted.
    };

    explicit SamePlaces(double radius_m) : radius_m_(radius_m) {}

    /// The virtual scans of a merged cloud are no passes, and their positions are known.
    SamePlaces(double radius_m, std::vector<double> travel_m,
               std::vector<Eigen::Vector3d> positions)
        : radius_m_(radius_m), travel_m_(std::move(travel_m)), positions_(std::move(positions)) {}

    /// Adds the next keyframe, with its best match if it has one.
    void add(double travel_m, std::optional<double> match_m);

    /// The place holds until the next add().
    Place around(double travel_m) const;

private:
    std::span<const double> first_passes_near(double travel_m, double radii) const;
    std::optional<double> first_pass_of_match(int keyframe) const;

    double radius_m_;
    std::vector<double> travel_m_;
    std::vector<Eigen::Vector3d> positions_;
    std::vector<int> matches_;            // This is −1 for a keyframe that has none.
    std::vector<double> first_passes_m_;  // This is the travel when each place was first passed.
};

}  // namespace loopscope
