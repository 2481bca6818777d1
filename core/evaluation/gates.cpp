#include "core/evaluation/gates.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/units.h"

namespace loopscope {

std::optional<Rejection> rejection_of(const Loop& loop, const Loop* previous,
                                      const std::vector<int>& database,
                                      std::optional<double> apart_by_odometry_m,
                                      const ParameterValues& settings) {
    std::optional<Rejection> rejection;
    const auto reject_above = [&](const ParameterSpec& gate, double limit, double measured) {
        if (!rejection && limit > 0 && measured > limit) rejection = Rejection{&gate, measured};
    };
    if (const auto& fit = loop.fit) {
        if (fit->overlap < settings[kGateOverlap])
            rejection = Rejection{&kGateOverlap, fit->overlap};
        reject_above(kGateFitness, settings[kGateFitness], fit->fitness_m2);
    }
    if (const auto& pose = loop.pose; pose && pose->has_translation)
        reject_above(kGateOffset, settings[kGateOffset],
                     pose->T_match_query.translation().head<2>().norm());
    if (apart_by_odometry_m)
        reject_above(kGateOdometry, settings[kGateOdometry], *apart_by_odometry_m);
    const auto entry_of = [&](const Loop& one) {
        return std::ranges::lower_bound(database, one.match) - database.begin();
    };
    const bool has_previous = previous != nullptr && previous->has_match();
    reject_above(kGateAgreement, settings[kGateAgreement],
                 has_previous ? static_cast<double>(std::abs(entry_of(loop) - entry_of(*previous)))
                              : HUGE_VAL);
    return rejection;
}

std::string describe_rejection(const Rejection& rejection, const ParameterValues& settings) {
    const ParameterSpec& gate = *rejection.gate;
    if (std::isinf(rejection.measured))
        return gate.name + " rejects it, as the query before it has no match";
    return fmt::format("{} rejects it: {:.3g} against {}", gate.name, rejection.measured,
                       with_unit(to_text(settings.value(gate)), gate.unit));
}

void apply_gates(std::vector<Loop>& loops, const std::vector<int>& database,
                 const std::vector<Pose>& odometry, const ParameterValues& settings) {
    for (std::size_t i = 0; i < loops.size(); ++i) {
        Loop& loop = loops[i];
        if (!loop.has_match()) continue;
        const auto apart_m = odometry.empty()
                                 ? std::nullopt
                                 : std::optional(place_distance_m(odometry[loop.query],
                                                                  odometry[loop.match], settings));
        loop.rejection =
            rejection_of(loop, i > 0 ? &loops[i - 1] : nullptr, database, apart_m, settings);
    }
}

}  // namespace loopscope
